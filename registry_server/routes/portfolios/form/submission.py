"""Applying a posted form to its draft: first what was typed, then the button that was pressed."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from registry_server.routes.portfolios.form.layout import (
    FieldBox,
    Group,
    Slot,
    as_browsers_send,
    boxes_in,
    key_of,
)
from registry_server.routes.portfolios.form.state import EVERY_FIELD, FormState, unpack_term
from vocab.forms.draft import FieldValue
from vocab.forms.fields import Choice, Control, Field, ShapeForm
from vocab.forms.values import term_for
from vocab.rdf.terms import Term

#: The scheme value that some text names in full, if there is one.
Resolver = Callable[[Field, str], Choice | None]


def submit(state: FormState, groups: tuple[Group, ...], posted: Mapping[str, str], resolve: Resolver) -> str:
    """Change `state`, which `groups` was laid out from. Returns the id of the element to focus, if any.

    A button's value is a verb and a target: `add:KEY`, `unfold:KEY`, `describe:KEY:SHAPE`,
    `identify:KEY:IRI`, `remove:SLOT` or `turn:SLOT`.
    """
    verb, _, target = posted.get("action", "").partition(":")
    key, _, detail = target.partition(":")
    focus, spare = "", {}
    if verb == "unfold":
        state.view.unfolded.append(key)
        first = (box.key for box in boxes_in(groups) if box.is_folded and key in (box.key, EVERY_FIELD))
        focus = next(first, "")
    for box in boxes_in(groups):
        if box.field.read_only:
            continue
        kept = [slot for slot in box.slots if (verb, target) != ("remove", slot.name)]
        entered = [_entered(box.field, slot, posted, resolve) for slot in kept]
        values = list(dict.fromkeys(filter(None, entered)))
        held = [slot.value for slot in box.slots if slot.value]
        state.draft.replace(box.node, held, values)
        for gone in set(held) - set(values):
            state.draft.forget_link(gone.term, box.field)
        spare[box.key] = entered.count(None)
        if len(kept) < len(box.slots):
            focus = box.key
        elif (verb, target) == ("add", box.key):
            focus = f"{box.key}-{len(values) + spare[box.key]}"
            spare[box.key] += 1
        elif (verb, key) == ("describe", box.key):
            focus = _describe(state, box, detail)
        elif (verb, key) == ("identify", box.key) and any(each.term == detail for each in values):
            shape = next(iter(box.shapes), None)
            state.draft.describe_link(detail, box.field, shape)
            focus = _open(state, box, detail, shape) if shape else box.key
        for slot in box.slots:
            if slot.nested and slot.value in values and (verb, target) == ("turn", slot.name):
                state.view.opened = sorted(set(state.view.opened) ^ {slot.nested.node})
                focus = f"{box.key}-{values.index(slot.value)}"
    state.view.spare = {key: number for key, number in spare.items() if number}
    return focus


def _describe(state: FormState, box: FieldBox, position: str) -> str:
    shape = next((each for at, each in enumerate(box.shapes) if str(at) == position), None)
    if shape is None:
        return box.key
    return _open(state, box, str(state.draft.add_nested(box.node, box.field, shape).term), shape)


def _open(state: FormState, box: FieldBox, node: str, shape: ShapeForm) -> str:
    """Open a new description, and give the key of the field to begin with."""
    state.view.opened.append(node)
    shown = [field for field in shape.fields if not field.hidden]
    if not shown:
        return box.key
    state.view.unfolded.append(key := key_of(node, next((each for each in shown if each.least), shown[0])))
    return key


def _entered(field: Field, slot: Slot, posted: Mapping[str, str], resolve: Resolver) -> FieldValue | None:
    if slot.control is None or slot.name not in posted:
        return slot.value
    text, language = as_browsers_send(posted[slot.name]), posted.get(f"{slot.name}-language", "")
    picked = unpack_term(posted.get(f"{slot.name}-picked", ""))
    # The script names what was retyped, which is how the same text can get the field's datatype.
    is_touched = picked is not None or f"{slot.name}-touched" in posted
    if not is_touched and (text, language) == (slot.text, slot.language or ""):
        return slot.value
    term: Term | None
    if slot.control is Control.LIST:
        term = unpack_term(text)
    elif picked is not None:
        term = picked
    elif field.control is Control.SEARCH and (named := resolve(field, text)):
        term = named.term
    else:
        term = term_for(field, text, language, slot.value.term if slot.value else None)
    return (
        None if term is None else FieldValue(slot.value.property if slot.value else field.properties[0], term)
    )
