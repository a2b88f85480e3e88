"""Applies a drop, paste or pick as one undoable step, fetching the terms that it needs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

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
    session: Session, payload: DragPayload, places: Sequence[DropTarget], lack: str = ""
) -> tuple[DropTarget, DropPlan]:
    """The first of `places` that takes the payload. Raises the first refusal, or else `lack`."""
    if places and payload.items[0].kind == UNKNOWN:
        return places[0], DropPlan("Fetch this from its registry and put it here", lambda _: Change())
    is_copy = payload.is_copy and payload.items[0].kind in ("usage", "value")
    is_own = payload.origin == session.key and not is_copy
    refusals = []
    for each in places:
        try:
            return each, plan_drop(
                session.document, payload.items, each, is_own=is_own, language=session.language
            )
        except EditError as refusal:
            refusals.append(refusal)
    raise refusals[0] if refusals else EditError(lack)


def place(
    parent: QWidget, session: Session, payload: DragPayload, places: Sequence[DropTarget], lack: str = ""
) -> bool:
    """Put the payload at the first place that takes it, or tell the user why not."""

    def decide(known: DragPayload) -> tuple[Item, DropPlan]:
        chosen, plan = first_plan(session, known, places, lack)
        return chosen.item, plan

    return apply_drop(parent, session, payload, decide)


def apply_drop(
    parent: QWidget,
    session: Session,
    payload: DragPayload,
    decide: Callable[[DragPayload], tuple[Item, DropPlan]],
) -> bool:
    """`decide` gives the item that the payload goes to, and the plan."""
    activity = f"Fetching {quoted(payload.items[0].label, 40)}…"
    try:
        if payload.items[0].kind == UNKNOWN:
            payload = _identified(payload, wait_for(parent, activity, payload.fetch), session.language)
        target, plan = decide(payload)
        change, caveat = wait_for(parent, activity, partial(_carry_out, plan, session.document, payload))
    except CancelledError:
        return False
    except ScartError as error:
        session.tell(str(error), "warning" if isinstance(error, EditError) else "error")
        return False
    dragged = {each.iri for each in payload.items}
    own = [item for item in change.put if not item.borrowed]
    new = [item for item in own if item.iri not in session.document and item.iri != target.iri]
    subject = next(iter([item for item in own if item.iri in dragged and plan.is_move] or new), target)
    session.edit(plan.description, change)
    if len(change.put) > _MANY:
        # Input gets a turn between the two.
        QTimer.singleShot(10, session, lambda: session.reveal(subject))
    else:
        session.reveal(subject)
    if caveat:
        session.tell(caveat, "warning")
    return True


def _carry_out(plan: DropPlan, document: Document, payload: DragPayload) -> tuple[Change, str]:
    source = document if plan.is_move else payload.fetch()
    change = plan.make(source)
    return change, plan.caveat(source, change)


def _identified(payload: DragPayload, source: Document, language: str) -> DragPayload:
    dragged = []
    for each in payload.items:
        if not (found := source.find(each.iri)):
            raise EditError(f"The registry does not know {each.iri}.")
        dragged.append(DraggedItem(found[0].kind, each.iri, source.label(found[0], [language])))
    return DragPayload(tuple(dragged), lambda: source)
