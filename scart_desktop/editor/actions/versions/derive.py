"""Building on another profile, and moving to its newer versions."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from scart_desktop.editor.actions.versions.changes import ChangeList
from scart_desktop.editor.actions.versions.choose import SchemaPicker, registries_in
from scart_desktop.editor.actions.versions.draft import NewProfileDialog
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.background import BackgroundRunner, wait_for
from scart_desktop.editor.widgets.dialogs import Dialog, choose
from scart_desktop.editor.widgets.theme import heading, plain_label
from vocab.comparison.upgrades import Upgrade, latest_parent, plan_upgrade
from vocab.derivation import Parent, build_on, derive
from vocab.errors import ScartError
from vocab.model import Document, Profile
from vocab.registry import Registry, RegistryError
from vocab.wording import quoted

if TYPE_CHECKING:
    from scart_desktop.editor.application import Application
    from scart_desktop.editor.window.main_window import DocumentWindow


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


def new_derived(parent: QWidget | None, application: Application) -> Document | None:
    """A new document whose profile builds on another."""
    base = _choose_parent(parent, application, Session(Document("")), "Choose the Profile to Build On")
    if base is None:
        return None
    dialog = NewProfileDialog(parent, application.preferences, "New Profile Based on Another", "Create")
    name = quoted(base.document.label(base.profile))
    advice = f"It inherits every rule of this version of {name}. You can tighten them, and add your own."
    dialog.body.insertWidget(0, plain_label(advice))
    if (started := dialog.start()) is None:
        return None
    document, title = started
    document.apply(wait_for(parent, "Copying the profile…", partial(derive, document, base, title)))
    return document


def build_on_another(window: DocumentWindow) -> None:
    """Give the current profile a parent, or another version of the one that it has."""
    session, profile = window.session, _current_profile(window)
    base = _choose_parent(window, window.application, session, "Choose the Profile to Build On")
    if base and profile.parent:
        _offer(window, profile, base)
    elif base:
        change = wait_for(
            window, "Copying the profile…", partial(build_on, session.document.copy(), profile.iri, base)
        )
        name = quoted(base.document.label(base.profile))
        session.edit(f"Build on {name}", change)
        session.tell(f"{quoted(session.label(profile))} now inherits the rules of {name}.")


def upgrade_parent(window: DocumentWindow, profile: Profile | None = None) -> None:
    profile = profile or _current_profile(window)
    if not profile.parent:
        raise ScartError(f"{quoted(window.session.label(profile))} does not build on another profile.")
    registries = registries_in(window.application.sources)
    if latest := wait_for(window, "Looking for a newer version…", partial(_latest, profile, registries)):
        _offer(window, profile, latest)
        return
    question = f"None of your registries answered with {quoted(window.session.label(profile.parent))}."
    if choose(window, question, "You can name a file or an address of its newer version.", "Choose…"):
        build_on_another(window)


def watch_parents(window: DocumentWindow) -> None:
    """Offer an upgrade if one of the user's registries has another version of a parent."""
    session = window.session
    derived = [profile for profile in session.document.own(Profile) if profile.parent]
    if not derived:
        return
    document, registries = session.document.copy(), registries_in(window.application.sources)

    def look() -> tuple[Profile, Upgrade] | None:
        for profile in derived:
            if (latest := _latest(profile, registries)) and (
                plan := plan_upgrade(document, profile, latest)
            ).is_news:
                return profile, plan
        return None

    def announce(news: tuple[Profile, Upgrade] | None) -> None:
        if news:
            window.banner.say(
                news[1].headline,
                "info",
                "See What Changed…",
                partial(window.attempt, partial(review, news[0].iri)),
            )

    def review(iri: str) -> None:
        window.banner.hide()
        upgrade_parent(window, session.document.get(Profile, iri))

    # Nobody asked, so a failure is not worth a message.
    BackgroundRunner(window).start(look, announce, lambda reason: None)


def _latest(profile: Profile, registries: Sequence[Registry]) -> Parent | None:
    for registry in registries:
        try:
            if found := latest_parent(profile, [registry]):
                return found
        except RegistryError:
            continue
    return None


def _offer(window: DocumentWindow, profile: Profile, later: Parent) -> None:
    session = window.session
    work = partial(plan_upgrade, session.document.copy(), profile, later, [session.language])
    upgrade = wait_for(window, "Comparing the versions…", work)
    if not upgrade.is_news:
        session.tell(upgrade.headline)
    elif UpgradeDialog(window, upgrade).run():
        session.edit(f"Upgrade {quoted(later.document.label(later.profile))}", upgrade.change)


def _current_profile(window: DocumentWindow) -> Profile:
    profile = window.workspace.current_top(Profile)
    if profile is None:
        raise ScartError("This document has no application profile.")
    return profile


def _choose_parent(
    parent: QWidget | None, application: Application, session: Session, title: str
) -> Parent | None:
    chosen = SchemaPicker(
        parent, session, application.sources, application.preferences.folder(), title
    ).choose()
    return wait_for(parent, "Reading the profile…", partial(Parent.within, *chosen)) if chosen else None
