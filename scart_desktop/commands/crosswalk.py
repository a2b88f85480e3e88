"""The command that prints a shipped crosswalk, or publishes one of your own."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from scart_desktop.commands.console import emit, say
from scart_desktop.commands.inputs import signed_in
from scart_desktop.commands.options import Address, Output
from vocab.errors import ScartError
from vocab.files import Source
from vocab.records.crosswalks.shipped import SHIPPED, open_crosswalk, shipped


def crosswalk(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Without one, they are listed.")
    ] = None,
    output: Output = None,
    profile: Annotated[
        str | None,
        typer.Option(
            "--publish-for",
            metavar="PROFILE",
            help="Publish the file NAME for this published profile, and print its URL.",
        ),
    ] = None,
    address: Address = None,
) -> None:
    """Print a crosswalk that comes with SCART, to copy and change; or publish your own."""
    if profile:
        if name is None:
            raise ScartError("Name the file of the crosswalk to publish.")
        own = open_crosswalk(name)
        say(signed_in(address).publish_crosswalk(Source(Path(own.name).name, own.data), profile))
    elif name is None:
        say(*(f"{each:<15}{title}" for each, title in SHIPPED.items()))
    else:
        emit(shipped(name).data, output)
