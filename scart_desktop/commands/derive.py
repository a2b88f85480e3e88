"""`scart derive` and `scart upgrade`: build on another profile, and move to its next version."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from scart_desktop.commands.console import Status, describe_comparison, say, write_document
from scart_desktop.commands.inputs import load, protect, start_document
from scart_desktop.commands.options import Address, AgencyIri, AgencyName, Languages, Output, Title
from scart_desktop.registries import open_registry
from vocab.errors import ScartError
from vocab.model import Profile, Severity, Text
from vocab.wording import count, printable, quoted

if TYPE_CHECKING:
    from vocab.derivation import Parent


def derive(
    parts: Annotated[
        list[str], typer.Argument(metavar="PARENT...", help="A file or URL; several are read as one.")
    ],
    output: Output = None,
    title: Title = None,
    agency: AgencyIri = None,
    agency_name: AgencyName = None,
    profile: Annotated[
        str | None, typer.Option(metavar="NAME", help="Which profile, by label or IRI, if there are several.")
    ] = None,
) -> None:
    """Start a profile that builds on this version of another."""
    from vocab import derivation

    protect(parts, output)
    parent = derivation.Parent.within(load(parts), profile, parts[0] if len(parts) == 1 else None)
    name = parent.document.label(parent.profile)
    title = title or f"Profile of {name}"
    document = start_document(title, agency, agency_name)
    document.apply(derivation.derive(document, parent, Text.of(title)))
    write_document(document, output)
    usages = count(sum(item.kind == "usage" for item in parent.document), "usage")
    print(
        f"{quoted(title)} inherits {usages} from {quoted(name)}. Tighten them in the editor.", file=sys.stderr
    )


def upgrade(
    schema: Annotated[str, typer.Argument(metavar="SCHEMA", help="A document with a derived profile.")],
    parts: Annotated[
        list[str] | None,
        typer.Argument(metavar="[PARENT]...", help="The new version. By default, the registry's latest."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT", help="Write the upgraded document. It may be SCHEMA."),
    ] = None,
    address: Address = None,
    languages: Languages = None,
) -> None:
    """Show how a newer version of a profile's parent differs; with -o, move to it."""
    from vocab.comparison.upgrades import plan_upgrade
    from vocab.derivation import Parent

    protect(parts or (), output)
    document = load(schema)
    derived = [profile for profile in document.own(Profile) if profile.parent]
    if not derived:
        raise ScartError(f"{schema} has no profile that builds on another. Start one with scart derive.")
    if parts:
        named = load(parts, name_in_notes=True)
        profile = next((each for each in derived if each.parent in named), derived[0])
        source = parts[0] if len(parts) == 1 else None
        later = [(profile, Parent.within(named, profile.parent if profile.parent in named else None, source))]
    else:
        later = [(profile, _latest(profile, address)) for profile in derived]
    status = Status.FINE
    for profile, parent in later:
        plan = plan_upgrade(document, profile, parent, languages or ())
        say(plan.headline, *(["", *describe_comparison(plan.comparison)] if plan.is_news else []))
        say(*(f"{problem.severity:<8} {problem.message}" for problem in plan.problems))
        document.apply(plan.change)
        if any(problem.severity is Severity.ERROR for problem in plan.problems):
            status = Status.ERRORS
        if plan.is_news and not output:
            print(f"Nothing was changed. To upgrade, add: -o {printable(schema)}", file=sys.stderr)
    if output:
        write_document(document, output)
    raise typer.Exit(status)


def _latest(profile: Profile, address: str | None) -> Parent:
    from vocab.comparison.upgrades import latest_parent

    registry = open_registry(address)
    if parent := latest_parent(profile, [registry]):
        return parent
    source = profile.parent_source
    hint = f" The version in use came from {source}." if source else ""
    raise ScartError(
        f"{registry.name} does not have {profile.parent}. Name the new version, or another --registry.{hint}"
    )
