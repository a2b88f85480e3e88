"""`scart-registry harvest`, and what the commands that bring in records share."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from registry_server.commands.options import BaseUrl, Data, DatabaseUrl, open_registry
from vocab.errors import ScartError
from vocab.records.command_options import CrosswalkFile
from vocab.wording import count, printable

if TYPE_CHECKING:
    from registry_server.services.harvesting.sources import Harvest
    from registry_server.services.harvesting.tally import Tally
    from registry_server.store.transaction import Store

Into = Annotated[
    str | None, typer.Option("--context", help="The context's name or id. It is made if there is none.")
]
Profile = Annotated[
    str | None,
    typer.Option(help="The IRI or URL of a profile published here, for the context to check against."),
]
Public = Annotated[bool, typer.Option("--public", help="Let anyone read the context.")]
_LINE_SECONDS = 5
_MOST_BREACHES = 10


def harvest(
    url: Annotated[
        str | None, typer.Argument(help="An OAI-PMH or DCAT address; without one, the context's harvests.")
    ] = None,
    context: Into = None,
    prefix: Annotated[str, typer.Option(help="The metadata format; oai_dc if not given.")] = "",
    set_spec: Annotated[str, typer.Option("--set", help="Only this set.")] = "",
    full: Annotated[
        bool, typer.Option("--full", help="Ask for every record, and withdraw those that have vanished.")
    ] = False,
    schemas: Annotated[bool, typer.Option("--schemas", help="Mirror another registry's schemas.")] = False,
    crosswalk: CrosswalkFile = None,
    every: Annotated[
        str, typer.Option(help="Have the server run it again every hour, day or week; or never.")
    ] = "",
    show_history: Annotated[
        bool, typer.Option("--history", help="List the earlier runs, and harvest nothing.")
    ] = False,
    profile: Profile = None,
    public: Public = False,
    data: Data = None,
    database: DatabaseUrl = None,
    base_url: BaseUrl = None,
) -> None:
    """Harvest a source into a context. Run it again for changes, or to finish an interrupted harvest."""
    from registry_server.addresses import CONTEXTS
    from registry_server.services.harvesting import schedule, sources
    from registry_server.services.harvesting.crosswalks import put_crosswalk
    from vocab.records.crosswalks.shipped import open_crosswalk

    if schemas == bool(context):
        raise ScartError("Give either --context, for records, or --schemas.")
    if crosswalk and (schemas or not url):
        raise ScartError("A crosswalk is for the records of one repository. Give its address and --context.")
    chosen = open_crosswalk(crosswalk) if crosswalk else None
    if show_history and url:
        raise ScartError("--history is of all the context's harvests, so give no address.")
    with open_registry(data, database, base_url, create=url is not None) as store:
        into = prepare_context(store, context, profile, public, create=bool(url)) if context else CONTEXTS
        with store.write() as tx:
            prefix = sources.SCHEMAS if schemas else prefix
            if chosen and url:
                put_crosswalk(tx, sources.register(tx, into, url, prefix, set_spec).id, chosen)
            harvests = (
                [sources.register(tx, into, url, prefix, set_spec)] if url else sources.of_context(tx, into)
            )
            harvests = [schedule.put(tx, each, every) for each in harvests] if every else harvests
        if not harvests:
            raise ScartError("Nothing has been harvested here yet. Give the repository's address.")
        if show_history or (every and not url and not full):
            for each in harvests:
                _print_schedule(each)
                if show_history:
                    _print_history(store, each)
            return
        statuses = [_run(store, each, full=full) for each in harvests]
        invalid = not schemas and print_conformance(store, into)
    raise typer.Exit(max(*statuses, int(invalid)))


def _run(store: Store, harvest: Harvest, *, full: bool) -> int:
    """Returns the exit status."""
    from registry_server.services.harvesting.harvester import Harvester
    from registry_server.services.harvesting.sources import Outcome, fetcher_for
    from registry_server.store.access import SYSTEM

    with progress("Harvesting") as show:
        fetcher = fetcher_for(store.settings, harvest)
        done = Harvester(store, SYSTEM, fetcher, harvest, lambda _, now: show(now.tally), _wait).run(
            full=full
        )
    name, tally = printable(done.name or done.base_url), done.tally
    if tally.done or done.outcome is Outcome.COMPLETE:
        print_tally(name, tally)
    else:
        print(f"{name}: no records were harvested.")
    if tally.vanished:
        print(tally.describe_vanished(), *tally.vanished_names, sep="\n  ")
    if done.message:
        print(done.message, file=sys.stderr)
    if done.every:
        _print_schedule(done)
    if done.outcome in (Outcome.PARTIAL, Outcome.FAILED):
        return 2
    return 1 if done.message or tally.skipped or "skipped" in tally.vanished else 0


def _print_schedule(harvest: Harvest) -> None:
    source = harvest.base_url + (f", set {harvest.set_spec}," if harvest.set_spec else "")
    if harvest.due:
        print(f"The server harvests {source} every {harvest.every}, next on {_moment(harvest.due)}.")
    else:
        print(f"{source} is harvested only when you ask.")


def _print_history(store: Store, harvest: Harvest) -> None:
    from registry_server.services.harvesting.history import runs_of

    with store.read() as tx:
        runs = runs_of(tx, harvest)
    for run in runs:
        verdict = (
            f"{run.conforming:,} of {run.conformance.total():,} conform" if run.checked else "not checked"
        )
        counts = f"{run.tally}." if run.tally.done or not run.message else ""
        told = " ".join(filter(None, [counts, run.tally.describe_vanished(), run.message]))
        print(f"  {_moment(run.ended)}  {run.outcome:<8}  {verdict:<24}  {printable(told)}")


def _moment(at: int) -> str:
    return time.strftime("%Y-%m-%d %H:%M UTC", time.gmtime(at // 1000))


def prepare_context(
    store: Store, name: str, profile: str | None, public: bool, *, create: bool = True
) -> str:
    """The id of the context with this name or id, with what it holds already checked against `profile`."""
    from dataclasses import replace

    from registry_server.addresses import ID
    from registry_server.errors import NotFoundError
    from registry_server.store import jobs
    from registry_server.store.access import GUEST_ID
    from registry_server.store.conformance import rules
    from registry_server.store.editing import creating, revalidate, sharing
    from registry_server.store.entries import reading
    from registry_server.store.entries.model import GraphType

    if profile:
        store.profiles.prepare()
    with store.write() as tx:
        try:
            home = reading.get_context(tx, name)
        except NotFoundError:
            if not create:
                raise
            home = (
                creating.create_context(tx, id=name)
                if ID.match(name)
                else creating.create_context(tx, name=name)
            )
        if not home.holds(GraphType.CONTEXT):
            raise ScartError(f"{home.id} is the registry's own context, and cannot hold records.")
        if public:
            sharing.set_acl(tx, home, home.acl.granting("read", GUEST_ID))
        if not profile:
            return home.id
        held = rules.rules_of(tx, home.id)
        others = [rule for rule in held.rules if rule.aspect is not rules.Criterion.FALLBACK]
        if rules.put_rules(tx, home.id, replace(held, rules=(*others, rules.Rule(profile=profile)))) == held:
            return home.id
        job = revalidate.start(tx, home.id)
    while True:
        # A server that is running may take the job first.
        jobs.JobRunner(store, revalidate.JOBS).drain()
        with store.read() as tx:
            if not jobs.get(tx, job).active:
                return home.id
        time.sleep(0.2)


@contextmanager
def progress(doing: str) -> Iterator[Callable[[Tally], None]]:
    """A bar for someone who is watching, and otherwise a line now and then for the log."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

        columns = (doing, BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
        with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task(doing, total=None)
            yield lambda tally: bar.update(task, completed=tally.done, total=tally.total)
        return
    due = 0.0

    def show(tally: Tally) -> None:
        nonlocal due
        if tally.done and time.monotonic() >= due:
            due = time.monotonic() + _LINE_SECONDS
            print(f"{doing}: {tally.done:,}{f' of {tally.total:,}' if tally.total else ''}", file=sys.stderr)

    yield show


def print_tally(name: str, tally: Tally) -> None:
    for line in (*tally.notes, *(f"Skipped {problem}" for problem in tally.problems)):
        print(printable(line), file=sys.stderr)
    if unlisted := tally.skipped - len(tally.problems):
        print(f"Skipped {count(unlisted, 'more record')}.", file=sys.stderr)
    print(f"{name}: {tally}.")


def print_conformance(store: Store, context: str) -> bool:
    """Whether any entry has errors."""
    from registry_server.services.harvesting.tally import describe_conformance
    from registry_server.store.access import SYSTEM
    from registry_server.store.conformance import rules
    from registry_server.store.conformance.summary import summarise
    from registry_server.store.entries.model import Conformance

    with store.read(SYSTEM) as tx:
        if not rules.rules_of(tx, context).rules:
            print("The context has no profile, so nothing was checked. Give one with --profile.")
            return False
        summary = summarise(tx, context)
    print(describe_conformance(summary))
    for breach, number in summary.breaches.most_common(_MOST_BREACHES):
        print(f"  {number:>7,}  {breach.severity:<8} {printable(summary.examples[breach])}")
    return summary.conformance[Conformance.INVALID] > 0


def _wait(seconds: float) -> None:
    print(f"The repository is busy. Waiting {count(round(seconds), 'second')}.", file=sys.stderr)
    time.sleep(seconds)
