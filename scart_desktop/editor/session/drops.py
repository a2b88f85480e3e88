"""Carrying out a drop, a paste or a pick: plan it, fetch what it needs, and make it one undoable step."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from scart_desktop.editor.session.mime_data import UNKNOWN, DragPayload
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.background import CancelledError, wait_for
from vocab.editing.drop import plan_drop
from vocab.editing.drop_plan import DraggedItem, DropPlan, DropTarget
from vocab.editing.fields import EditError
from vocab.errors import ScartError
from vocab.model import Change, Document, Item
from vocab.wording import quoted

_MANY = 5000


def first_plan(
    session: Session, cargo: DragPayload, places: Sequence[DropTarget], lack: str = ""
) -> tuple[DropTarget, DropPlan]:
    """The first of `places` that takes the cargo. Raises the first refusal, or else `lack`."""
    if places and cargo.carried[0].kind == UNKNOWN:
        return places[0], DropPlan("Fetch this from its registry and put it here", lambda _: Change())
    is_copy = cargo.is_copy and cargo.carried[0].kind in ("usage", "value")
    is_own = cargo.origin == session.key and not is_copy
    refusals = []
    for each in places:
        try:
            return each, plan_drop(
                session.document, cargo.carried, each, is_own=is_own, language=session.language
            )
        except EditError as refusal:
            refusals.append(refusal)
    raise refusals[0] if refusals else EditError(lack)


def place(
    parent: QWidget, session: Session, cargo: DragPayload, places: Sequence[DropTarget], lack: str = ""
) -> bool:
    """Put the cargo at the first place that takes it, or tell the user why not."""

    def decide(known: DragPayload) -> tuple[Item, DropPlan]:
        chosen, plan = first_plan(session, known, places, lack)
        return chosen.item, plan

    return carry_out(parent, session, cargo, decide)


def carry_out(
    parent: QWidget,
    session: Session,
    cargo: DragPayload,
    decide: Callable[[DragPayload], tuple[Item, DropPlan]],
) -> bool:
    """`decide` gives the item that the cargo goes to, and the plan."""
    activity = f"Fetching {quoted(cargo.carried[0].label, 40)}…"
    try:
        if cargo.carried[0].kind == UNKNOWN:
            cargo = _identified(cargo, wait_for(parent, activity, cargo.fetch), session.language)
        target, plan = decide(cargo)
        change = wait_for(
            parent, activity, lambda: plan.make(session.document if plan.is_move else cargo.fetch())
        )
    except CancelledError:
        return False
    except ScartError as error:
        session.tell(str(error), "warning" if isinstance(error, EditError) else "error")
        return False
    carried = {each.iri for each in cargo.carried}
    own = [item for item in change.put if not item.borrowed]
    new = [item for item in own if item.iri not in session.document and item.iri != target.iri]
    subject = next(iter([item for item in own if item.iri in carried and plan.is_move] or new), target)
    session.edit(plan.description, change)
    if len(change.put) > _MANY:
        # Input gets a turn between the two.
        QTimer.singleShot(10, session, lambda: session.reveal(subject))
    else:
        session.reveal(subject)
    return True


def _identified(cargo: DragPayload, source: Document, language: str) -> DragPayload:
    carried = []
    for each in cargo.carried:
        if not (found := source.find(each.iri)):
            raise EditError(f"The registry does not know {each.iri}.")
        carried.append(DraggedItem(found[0].kind, each.iri, source.label(found[0], [language])))
    return DragPayload(tuple(carried), lambda: source)
