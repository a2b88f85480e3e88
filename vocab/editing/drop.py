"""Plans a drop or paste at a place in a document, or says why it is refused.

A plan needs only the items' kinds and names, so it can be shown during a drag. Their full descriptions
may lie in a registry, and are asked for once the drop is made.
"""

from __future__ import annotations

from collections.abc import Sequence

from vocab.editing import profile_drops, term_drops
from vocab.editing.drop_plan import DraggedItem, Drop, DropPlan, DropTarget
from vocab.editing.fields import EditError
from vocab.model import Document, ElementSet, Group, Profile, Scheme, Shape, Usage, Value


def plan_drop(
    document: Document,
    dragged: Sequence[DraggedItem],
    place: DropTarget,
    *,
    is_own: bool = False,
    language: str = "",
) -> DropPlan:
    """`is_own`: the items come from this same document. Raises `EditError` for a drop that is refused."""
    kinds = {each.kind for each in dragged}
    if len(kinds) != 1 and not kinds <= {"element", "set", "profile"}:
        raise EditError("These are of different kinds. Take one kind at a time.")
    drop = Drop(document, tuple(dragged), place, is_own, language)
    if isinstance(place.item, Profile | Shape | Group | Usage):
        return profile_drops.plan(drop)
    if isinstance(place.item, Scheme | Value):
        return term_drops.plan_in_scheme(drop)
    if isinstance(place.item, ElementSet):
        return term_drops.plan_on_set(drop)
    return term_drops.plan_on_term(drop)
