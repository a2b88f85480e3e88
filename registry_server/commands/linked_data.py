"""`scart-registry load`, `dump`, `open-data` and `enrich`."""

from __future__ import annotations

import gc
import sys
from pathlib import Path
from typing import Annotated

import typer

from registry_server.commands import harvesting as bringing
from registry_server.commands.options import BaseUrl, Data, DatabaseUrl, open_registry
from vocab.errors import ScartError
from vocab.records.command_options import with_read_options
from vocab.records.options import DEFAULT_OPTIONS, ReadOptions
from vocab.wording import listing, quoted

Context = Annotated[str, typer.Argument(help="The context's name or id.")]


@with_read_options
def load(
    files: Annotated[list[str], typer.Argument(help="Files or folders of records, in any format.")],
    context: bringing.Into = None,
    profile: bringing.Profile = None,
    public: bringing.Public = False,
    key: Annotated[
        str,
        typer.Option(
            metavar="COLUMN",
            help='The column by which a table\'s rows are matched with entries; or "@id", or "none".',
        ),
    ] = "",
    data: Data = None,
    database: DatabaseUrl = None,
    base_url: BaseUrl = None,
    options: ReadOptions = DEFAULT_OPTIONS,
) -> None:
    """Take records in bulk, by default into the context "loaded". Loading again makes no duplicates."""
    from registry_server.catalogue import Catalogue
    from registry_server.services.bulk import loader
    from registry_server.services.bulk.workers import RARE_COLLECTION
    from registry_server.store.conformance import rules
    from vocab.files import is_url
    from vocab.records.inputs import STANDARD_INPUT, RecordReader, expand

    for file in files:
        if not (file == STANDARD_INPUT or is_url(file) or Path(file).exists()):
            raise ScartError(f"{file}: there is no such file or folder")
    with open_registry(data, database, base_url) as store:
        if not store.settings.base_url:
            print(
                f"The registry was never served, so its address is taken to be {store.addresses.site}. "
                "Give --base-url if it will have another. Its first start checks the entries again.",
                file=sys.stderr,
            )
        into = bringing.prepare_context(store, context or "loaded", profile, public)
        with store.read() as tx:
            rule = rules.rules_of(tx, into).rule_for(rules.EntryTraits())
        catalogue, notes = Catalogue.of(store), list[str]()
        # The columns of a table are understood by the profile's labels.
        document = catalogue.flattened(catalogue.require(rule.profile)) if rule else None
        reader = RecordReader(document, options=options)
        gc.set_threshold(RARE_COLLECTION)
        with bringing.progress("Loading") as show:
            tally = loader.load(store, into, expand(files, notes), reader, show, key)
        tally.note(notes)
        bringing.print_tally(store.addresses.context(into), tally)
        if tally.done == tally.skipped:
            print(f"Nothing was loaded: {listing(files, most=3)} gave no records.", file=sys.stderr)
            raise typer.Exit(2 if tally.skipped else 3)
        invalid = bringing.print_conformance(store, into)
    raise typer.Exit(1 if tally.skipped or invalid else 0)


def dump(
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A file in place of standard output; .gz packs it.")
    ] = None,
    data: Data = None,
    database: DatabaseUrl = None,
    base_url: BaseUrl = None,
) -> None:
    """Write what anyone may read of the published contexts as N-Quads, with a description in VoID."""
    from registry_server.services.linked_data import dumps, publication

    with open_registry(data, database, base_url, create=False) as store:
        with store.read() as tx:
            if not publication.published(tx):
                hint = "scart-registry open-data CONTEXT --licence CC0-1.0"
                print(f"No context is published, so the dump has no records. Use: {hint}", file=sys.stderr)
        if output is None:
            sys.stdout.buffer.writelines(dumps.dump(store))
        else:
            dumps.save(store, output)


def open_data(
    context: Context,
    licence: Annotated[
        str | None, typer.Option("--licence", "--license", help="CC0-1.0, CC-BY-4.0 or a licence's address.")
    ] = None,
    public: bringing.Public = False,
    withdraw: Annotated[bool, typer.Option("--withdraw", help="Stop publishing it.")] = False,
    data: Data = None,
    database: DatabaseUrl = None,
) -> None:
    """Publish a context in the dump, under a licence."""
    from registry_server.services.linked_data import publication

    if withdraw == bool(licence):
        raise ScartError("Give either --licence or --withdraw.")
    with open_registry(data, database, create=False) as store, store.write() as tx:
        if licence is None:
            publication.withdraw(tx, context)
            print("It is no longer in the dump. Who may read it has not changed.")
        else:
            publication.publish(tx, context, licence, open_to_all=public)
            readable, total = publication.reach(tx, context)
            print(f"Published. Anyone may read {readable:,} of its {total:,} entries, which are dumped.")


def enrich(
    context: Context,
    scheme: Annotated[str, typer.Option(help="The IRI of a registered encoding scheme.")],
    field: Annotated[
        list[str] | None, typer.Option(help="places, subjects or times; all if not given.")
    ] = None,
    data: Data = None,
    database: DatabaseUrl = None,
    base_url: BaseUrl = None,
) -> None:
    """Link places, subjects and times that are given as text to a scheme's values, by label."""
    from registry_server.services.linked_data.enrichment import Enricher, Progress
    from registry_server.store.access import SYSTEM

    with open_registry(data, database, base_url, create=False) as store:
        made = Enricher(store, scheme, field or ()).run(SYSTEM, context, Progress(), lambda tx, made: None)
    print(f"{made}.")
    if made.ambiguous:
        print(f"Left alone, as each fits several values: {listing(map(quoted, made.ambiguous), most=20)}.")
