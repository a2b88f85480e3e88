"""`scart-registry index` and `hand-over`: keeping the schemas of bodies that have no account here yet."""

from __future__ import annotations

import sys
from typing import Annotated

import typer

from registry_server.commands.options import BaseUrl, Data, DatabaseUrl, open_registry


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
    from registry_server.catalogue import Catalogue
    from registry_server.catalogue.uploads import UploadMetadata, read_upload
    from registry_server.errors import NonconformingError
    from registry_server.store.access import ADMIN
    from vocab.errors import InputError, ScartError
    from vocab.files import open_source
    from vocab.limits import DEFAULT_LIMITS
    from vocab.wording import printable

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
                loaded = read_upload(catalogue, open_source(location), DEFAULT_LIMITS, naming, ADMIN)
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
    from vocab.wording import printable

    with open_registry(data, database, create=False) as store:
        catalogue = Catalogue.of(store)
        found = catalogue.resolve(agency) or next(iter(catalogue.find(agency)), None)
        iri = found.agency if found else agency
        with catalogue.write(ADMIN) as tx:
            agencies.hand_over(tx, iri, name)
    print(printable(f"{name} now publishes for {iri}."))
