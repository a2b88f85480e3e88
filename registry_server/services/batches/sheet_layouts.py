"""How a file is read, and the columns of the last tables that a context imported, for exports to have."""

from __future__ import annotations

from base64 import b64decode, b64encode
from collections.abc import Mapping
from typing import Any

from registry_server.store.access import Right
from registry_server.store.conformance.rules import EntryTraits, Rule, rules_of
from registry_server.store.entries import context_settings, reading
from registry_server.store.transaction import Transaction
from vocab.files import Source
from vocab.records.crosswalks.table import read_crosswalk
from vocab.records.options import ReadOptions

_SETTING, _MOST = "imported-tables", 5
_EXPORTS = "exports"


def main_rule(tx: Transaction, context: str) -> Rule | None:
    """The rule by whose profile the context's tables are read and written."""
    rules = rules_of(tx, context)
    return rules.rule_for(EntryTraits()) or next(iter(rules.rules), None)


def options_as_json(options: ReadOptions) -> dict[str, Any]:
    crosswalk = options.crosswalk and [options.crosswalk.name, b64encode(options.crosswalk.data).decode()]
    return {"encoding": options.encoding, "separator": options.separator, "crosswalk": crosswalk}


def options_from_json(data: Mapping[str, Any]) -> ReadOptions:
    crosswalk = data["crosswalk"] and read_crosswalk(
        Source(data["crosswalk"][0], b64decode(data["crosswalk"][1]))
    )
    return ReadOptions(data["encoding"], data["separator"], crosswalk=crosswalk)


def remembered(tx: Transaction, context: str) -> list[dict[str, Any]]:
    """Each has the `name` of its file, its `headings` and its `options`. The usual one comes first.

    These tell of entries that a reader may have no right to, so they are for those who may add entries
    to the `folder` that the table went to.
    """

    def is_open(layout: dict[str, Any]) -> bool:
        folder = reading.find(tx, context, layout.get("folder", ""))
        return tx.may(Right.WRITE_RESOURCE, folder or reading.get_context(tx, context))

    return list(filter(is_open, context_settings.setting(tx, context, _SETTING) or []))


def remember(tx: Transaction, context: str, layout: dict[str, Any], *, is_usual: bool) -> None:
    known = remembered(tx.elevated(), context)
    others = [each for each in known if all(each[key] != layout[key] for key in ("name", "headings"))]
    if is_usual or others == known:
        layouts = [layout, *others] if is_usual else [*others, layout]
        context_settings.put_setting(tx.elevated(), context, _SETTING, layouts[:_MOST])


def last_export(tx: Transaction, context: str) -> int:
    """When the principal last exported with the columns of a file, which have no place for a revision."""
    return int((context_settings.setting(tx, context, _EXPORTS) or {}).get(tx.principal.id, 0))


def note_export(tx: Transaction, context: str, moment: int) -> None:
    exports = context_settings.setting(tx, context, _EXPORTS) or {}
    context_settings.put_setting(tx.elevated(), context, _EXPORTS, exports | {tx.principal.id: moment})
