"""The commands by which an operator keeps schemas and agencies, acting as the administrator."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

from registry_server.commands.options import BaseUrl, Data, DatabaseUrl, open_registry
from vocab.wording import printable

Schema = Annotated[str, typer.Argument(help="The schema's URL, or its IRI.")]
Successor = Annotated[str, typer.Option(help="The URL of the schema to use instead.")]
Reason = Annotated[str, typer.Option(help="Why, for its pages to say.")]


def index(
    schemas: Annotated[list[str], typer.Argument(help="Files or URLs, in any format that SCART reads.")],
    title: Annotated[str, typer.Option(help="In place of the file's.")] = "",
    description: Annotated[str, typer.Option(help="In place of the file's.")] = "",
    agency: Annotated[str, typer.Option(help="An agency's IRI, in place of the file's.")] = "",
    agency_name: Annotated[str, typer.Option(help="Founds that agency, if it is not registered.")] = "",
    data: Data = None,
    database: DatabaseUrl = None,
    base_url: BaseUrl = None,
) -> None:
    """Publish standards bodies' schemas under their own agencies, as the administrator."""
    from registry_server.catalogue import Catalogue, large_schemes
    from registry_server.catalogue.uploads import as_named
    from registry_server.errors import NonconformingError
    from registry_server.store.access import ADMIN
    from vocab.errors import InputError, ScartError
    from vocab.files import open_source
    from vocab.formats.large_schemes import is_large_scheme
    from vocab.formats.schemas import read_schema
    from vocab.registry import UploadMetadata

    def warn(text: str) -> None:
        print(printable(text), file=sys.stderr)

    if (title or description) and schemas[1:]:
        raise typer.BadParameter("A title or description is for one schema. Index the files one at a time.")
    naming = UploadMetadata(title=title, description=description, agency=agency, agency_name=agency_name)
    status = 0
    with open_registry(data, database, base_url) as store:
        catalogue = Catalogue.of(store)
        for location in schemas:
            try:
                if is_large_scheme(Path(location)):
                    with large_schemes.read(store, Path(location), location, naming, ADMIN) as large:
                        loaded, publication = large.loaded, large_schemes.publish(store, large, ADMIN)
                else:
                    loaded = as_named(catalogue, read_schema(open_source(location)), naming, ADMIN)
                    publication = catalogue.publish(loaded.document, ADMIN)
            except NonconformingError as error:
                warn(f"{location} was not published:")
                for problem in error.report.findings:
                    warn(f"  {problem.message}")
                status = max(status, 1)
            except ScartError as error:
                warn(str(error) if isinstance(error, InputError) else f"{location}: {error}")
                status = 2
            else:
                for note in loaded.notes:
                    warn(f"{location}: {note}")
                document, state = loaded.document, "is now" if publication.created else "is still"
                said = f"{document.title()} ({document.agency}) {state} at version {publication.version}"
                print(f"{printable(said)}: {publication.version_url}")
    raise typer.Exit(status)


def hand_over(
    agency: Annotated[str, typer.Argument(help="The IRI of the agency, or of any of its schemas or terms.")],
    name: Annotated[str, typer.Argument(help="The user or group that becomes its only member.")],
    data: Data = None,
    database: DatabaseUrl = None,
) -> None:
    """Hand an agency, with all its schemas, over to its own people."""
    from registry_server.catalogue import Catalogue, agencies
    from registry_server.store.access import ADMIN

    with open_registry(data, database, create=False) as store:
        catalogue = Catalogue.of(store)
        found = catalogue.resolve(agency) or next(iter(catalogue.find(agency)), None)
        iri = found.agency if found else agency
        with catalogue.write(ADMIN) as tx:
            agencies.hand_over(tx, iri, name)
    print(printable(f"{name} now publishes for {iri}."))


def add_agency(
    home_page: Annotated[str, typer.Argument(help="Its address, which is its IRI too.")],
    name: Annotated[str, typer.Argument(help="What it is called.")],
    member: Annotated[list[str] | None, typer.Option(help="A user or group. It may repeat.")] = None,
    data: Data = None,
    database: DatabaseUrl = None,
) -> None:
    """Create an agency that has published nothing yet."""
    from registry_server.catalogue import Catalogue, agencies
    from registry_server.store.access import ADMIN

    with open_registry(data, database, create=False) as store, Catalogue.of(store).write(ADMIN) as tx:
        agencies.create(tx, agencies.described(home_page, name))
        for each in member or ():
            agencies.add_member(tx, home_page, each)
    print(f"Added {name}.")


def deprecate(
    schema: Schema,
    successor: Successor = "",
    reason: Reason = "",
    data: Data = None,
    database: DatabaseUrl = None,
) -> None:
    """Advise against taking a schema up. It is still listed and found."""
    _set_status(data, database, schema, "deprecated", successor, reason)


def withdraw(
    schema: Schema,
    successor: Successor = "",
    reason: Reason = "",
    data: Data = None,
    database: DatabaseUrl = None,
) -> None:
    """Take a schema out of lists and search. Its addresses go on answering."""
    _set_status(data, database, schema, "withdrawn", successor, reason)


def reinstate(schema: Schema, data: Data = None, database: DatabaseUrl = None) -> None:
    """Undo deprecate or withdraw."""
    _set_status(data, database, schema, "published", "", "")


def transfer(
    schema: Schema,
    agency: Annotated[str, typer.Argument(help="The IRI of the agency that is to maintain it.")],
    data: Data = None,
    database: DatabaseUrl = None,
) -> None:
    """Move a schema to another agency, as a new version under the same address."""
    from registry_server.catalogue import Catalogue, lifecycle
    from registry_server.store.access import ADMIN

    with open_registry(data, database, create=False) as store:
        for version in lifecycle.move(Catalogue.of(store), ADMIN, schema, agency):
            print(
                printable(
                    f"{version.title.best()} belongs to {version.agency} from version {version.number} on."
                )
            )


def _set_status(
    data: Path | None, database: str | None, schema: str, status: str, successor: str, reason: str
) -> None:
    from registry_server.catalogue import Catalogue, lifecycle
    from registry_server.catalogue.versions import Status
    from registry_server.store.access import ADMIN

    with open_registry(data, database, create=False) as store:
        version = lifecycle.set_status(
            Catalogue.of(store), ADMIN, schema, Status(status), successor=successor, reason=reason
        )
    print(printable(f"{version.title.best()} is now {status}."))
