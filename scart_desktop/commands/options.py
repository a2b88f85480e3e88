"""The arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

from vocab.model import Severity

Schema = Annotated[
    str, typer.Argument(metavar="SCHEMA", help="A file in any format that SCART reads, or a URL.")
]
Output = Annotated[Path | None, typer.Option("--output", "-o", metavar="OUT", help="Write to this file.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, with full IRIs.")]
Languages = Annotated[
    list[str] | None, typer.Option("--language", metavar="TAG", help="Prefer labels in this language.")
]
Address = Annotated[
    str | None,
    typer.Option("--registry", metavar="URL", envvar="SCART_REGISTRY", help="By default, your personal one."),
]
RecordFiles = Annotated[
    list[str],
    typer.Argument(
        metavar="RECORDS...",
        help="Files, folders, zip or gzip archives, URLs or OAI-PMH addresses; - is standard input.",
    ),
]
PROFILE = typer.Option(
    "--profile", "-p", metavar="PROFILE", help="A file or URL. Repeat it for one in parts."
)
Profiles = Annotated[list[str], PROFILE]
Background = Annotated[
    list[str] | None,
    typer.Option("--with", metavar="SCHEMA", help="A vocabulary to look things up in. It is not checked."),
]
FailOn = Annotated[
    Severity, typer.Option(case_sensitive=False, help="The mildest finding that fails the run.")
]
Strict = Annotated[
    bool, typer.Option("--strict", help="Fail too if anything was not read, not run or not reached.")
]
Title = Annotated[str | None, typer.Option(metavar="TEXT", help="The title of the new profile.")]
AgencyIri = Annotated[
    str | None, typer.Option("--agency", metavar="IRI", help="Your agency. New IRIs are made from it.")
]
AgencyName = Annotated[str | None, typer.Option(metavar="TEXT", help="The name of your agency.")]
