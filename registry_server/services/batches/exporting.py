"""Entries as a spreadsheet that imports again as updates of them."""

from __future__ import annotations

from collections.abc import Iterable

from registry_server.errors import BadRequestError
from registry_server.services.batches import selection, sheet_layouts
from registry_server.store.conformance import profiles
from registry_server.store.entries import reading
from registry_server.store.transaction import Transaction
from vocab.records.tables.writing import StoredRecord, TableWriter, workbook_or_csv


def export(tx: Transaction, context: str, keys: Iterable[int], *, like: str = "", as_workbook: bool) -> bytes:
    """With the columns of the imported file that is named `like`, or else with the profile's fields."""
    rule = sheet_layouts.main_rule(tx, context)
    loaded = profiles.load(tx.store, rule.profile) if rule else None
    only = loaded.profiles[0] if loaded and len(loaded.profiles) == 1 else None
    writer = TableWriter(loaded.document if loaded else None, only)
    records = [
        StoredRecord(each.resource, reading.merged(tx, each), each.revision, each.shape)
        for each in selection.records(tx, keys)
    ]
    if not like:
        return workbook_or_csv(writer.by_profile(records), as_workbook=as_workbook)
    layout = next((each for each in sheet_layouts.remembered(tx, context) if each["name"] == like), None)
    if layout is None:
        raise BadRequestError("The columns of that file are no longer known. Choose others.")
    table = writer.with_headings(
        records, layout["headings"], sheet_layouts.options_from_json(layout["options"])
    )
    return workbook_or_csv({"Records": table}, as_workbook=as_workbook)
