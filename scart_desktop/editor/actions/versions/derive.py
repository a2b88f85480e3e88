"""Building on another profile, and moving to its newer versions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QWidget

from scart_desktop.editor.actions.services import Services
from scart_desktop.editor.actions.versions.changes import ChangeList
from scart_desktop.editor.actions.versions.choose import SchemaPicker, registries_in
from scart_desktop.editor.actions.versions.draft import NewProfileDialog
from scart_desktop.editor.outline.workspace import Workspace
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.background import BackgroundRunner, wait_for
from scart_desktop.editor.widgets.banner import Banner
from scart_desktop.editor.widgets.dialogs import Dialog, choose
from scart_desktop.editor.widgets.theme import heading, plain_label
from vocab.comparison.upgrades import Upgrade, latest_parent, plan_upgrade
from vocab.derivation import Parent, build_on, derive
from vocab.errors import ScartError
from vocab.model import Document, Profile
from vocab.registry import Registry, RegistryError
from vocab.wording import quoted


class UpgradeDialog(Dialog):
    def __init__(self, parent: QWidget, upgrade: Upgrade) -> None:
        super().__init__(parent, "Upgrade", "Upgrade", 720)
        self.lines = ChangeList("What the upgrade changes")
        if upgrade.problems:
            self.lines.add("Your own rules, to look at afterwards")
        for problem in upgrade.problems:
            self.lines.add(problem.message, problem.severity.value)
        if upgrade.problems and "" in upgrade.comparison.by_section():
            self.lines.add("Changes")
        self.lines.add_comparison(upgrade.comparison)
        summary = (
            f"{upgrade.comparison.summary} What you have tightened stays, and the upgrade can be undone."
        )
        for part in (heading(upgrade.headline), plain_label(summary), self.lines):
            self.body.addWidget(part)
        self.cancel_button.setText("Not Now")
        self.resize(780, 560)


def new_derived(parent: QWidget | None, services: Services) -> Document | None:
    """A new document whose profile builds on another."""
    base = _choose_parent(parent, services, Session(Document("")))
    if base is None:
        return None
    dialog = NewProfileDialog(parent, services.preferences, "New Profile Based on Another", "Create")
    name = quoted(base.document.label(base.profile))
    advice = f"It inherits every rule of this version of {name}. You can tighten them, and add your own."
    dialog.body.insertWidget(0, plain_label(advice))
    if (started := dialog.start()) is None:
        return None
    document, title = started
    document.apply(wait_for(parent, "Copying the profile…", partial(derive, document, base, title)))
    return document


def build_on_another(workspace: Workspace, services: Services) -> None:
    """Give the current profile a parent, or another version of the one that it has."""
    session, profile = workspace.session, _current_profile(workspace)
    base = _choose_parent(workspace, services, session)
    if base and profile.parent:
        _offer(workspace, profile, base)
    elif base:
        change = wait_for(
            workspace, "Copying the profile…", partial(build_on, session.document.copy(), profile.iri, base)
        )
        name = quoted(base.document.label(base.profile))
        session.edit(f"Build on {name}", change)
        session.tell(f"{quoted(session.label(profile))} now inherits the rules of {name}.")


def upgrade_parent(workspace: Workspace, services: Services, profile: Profile | None = None) -> None:
    profile = profile or _current_profile(workspace)
    if not profile.parent:
        raise ScartError(f"{quoted(workspace.session.label(profile))} does not build on another profile.")
    registries = registries_in(services.sources)
    if latest := wait_for(workspace, "Looking for a newer version…", partial(_latest, profile, registries)):
        _offer(workspace, profile, latest)
        return
    question = f"None of your registries answered with {quoted(workspace.session.label(profile.parent))}."
    if choose(workspace, question, "You can name a file or an address of its newer version.", "Choose…"):
        build_on_another(workspace, services)


def watch_parents(
    workspace: Workspace, services: Services, banner: Banner, attempt: Callable[[Callable[[], object]], None]
) -> None:
    """Offer an upgrade if one of the user's registries has another version of a parent."""
    session = workspace.session
    derived = [profile for profile in session.document.own(Profile) if profile.parent]
    document, registries = session.document.copy(), registries_in(services.sources)

    def look() -> tuple[Profile, Upgrade] | None:
        for profile in derived:
            if (latest := _latest(profile, registries)) and (
                plan := plan_upgrade(document, profile, latest)
            ).is_news:
                return profile, plan
        return None

    def announce(news: tuple[Profile, Upgrade] | None) -> None:
        if news:
            banner.say(
                news[1].headline, "info", "See What Changed…", partial(attempt, partial(review, news[0].iri))
            )

    def review(iri: str) -> None:
        banner.hide()
        upgrade_parent(workspace, services, session.document.get(Profile, iri))

    # Nobody asked, so a failure is not worth a message.
    BackgroundRunner(workspace).start(look, announce, lambda reason: None)


def _latest(profile: Profile, registries: Sequence[Registry]) -> Parent | None:
    for registry in registries:
        try:
            if found := latest_parent(profile, [registry]):
                return found
        except RegistryError:
            continue
    return None


def _offer(workspace: Workspace, profile: Profile, later: Parent) -> None:
    session = workspace.session
    work = partial(plan_upgrade, session.document.copy(), profile, later, [session.language])
    upgrade = wait_for(workspace, "Comparing the versions…", work)
    if not upgrade.is_news:
        session.tell(upgrade.headline)
    elif UpgradeDialog(workspace, upgrade).run():
        session.edit(f"Upgrade {quoted(later.document.label(later.profile))}", upgrade.change)


def _current_profile(workspace: Workspace) -> Profile:
    profile = workspace.current_top(Profile)
    if profile is None:
        raise ScartError("This document has no application profile.")
    return profile


def _choose_parent(parent: QWidget | None, services: Services, session: Session) -> Parent | None:
    chosen = SchemaPicker(parent, session, services, "Choose the Profile to Build On").choose()
    return wait_for(parent, "Reading the profile…", partial(Parent.within, *chosen)) if chosen else None
