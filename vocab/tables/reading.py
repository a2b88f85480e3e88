"""The one reader of tables: CSV, TSV, XLSX, ODS and Markdown, known by content and streamed row by row."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable, Iterator

from vocab.decoding import decode_source
from vocab.errors import InputError
from vocab.files import Source
from vocab.limits import DEFAULT_LIMITS, Limits
from vocab.rdf.other_formats import by_signature
from vocab.rdf.syntaxes import looks_like_rdf
from vocab.tables import markdown
from vocab.tables.sheets import Sheet

SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".ods", ".xls")

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_GZIP = b"\x1f\x8b"
_ODS_TYPE = b"application/vnd.oasis.opendocument.spreadsheet"
_MEDIA_TYPES = ("text/csv", "text/tab-separated-values")
_HEAD = 8192
# Turtle that is too broken to be recognised is still better explained by its own parser.
_TURTLE_LINE = re.compile(r"^\s{0,40}(@?prefix\s|@base\s)|[ \">]\.[ \r]*$| ;[ \r]*$|<https?:", re.I | re.M)


def is_table(source: Source) -> bool:
    """Whether this is for `read_sheets`. The content decides, and the name only where that is silent."""
    data, is_named = source.data, source.name.lower().endswith(SUFFIXES)
    if data.startswith(_ZIP):
        return _workbook_kind(data) is not None or is_named
    if data.startswith((_COMPOUND_FILE, _GZIP)):
        return data.startswith(_COMPOUND_FILE) and is_named
    if source.name.lower().endswith(markdown.SUFFIXES):
        return True
    head = _rough_text(data[:_HEAD])
    if looks_like_rdf(head) or by_signature(data):
        return False
    if is_named or source.media_type in _MEDIA_TYPES:
        return True
    lines = [line for line in head.splitlines()[:40] if line.strip() and not line.startswith("# ")]
    if any(re.search(r'(?i)(^|[,;|\t])[ "]*property ?id[ "]*($|[,;|\t])', line) for line in lines):
        return True
    is_cut = any(sum(mark in line for line in lines) > max(1, len(lines) * 0.6) for mark in ",;\t")
    return (is_cut or markdown.is_markdown(source.name, head)) and not _TURTLE_LINE.search(head)


def table_format(source: Source) -> str:
    """One of xlsx, ods, md and csv, which stands for any delimited text."""
    if kind := source.data.startswith(_ZIP) and _workbook_kind(source.data):
        return kind
    return "md" if markdown.is_markdown(source.name, _rough_text(source.data[:_HEAD])) else "csv"


def read_sheets(
    source: Source,
    notes: list[str],
    *,
    is_heading: Callable[[str], bool] = lambda _: False,
    limits: Limits = DEFAULT_LIMITS,
) -> Iterator[Sheet]:
    """Each sheet in turn. `is_heading` knows the caller's column names, which settle a doubtful separator.

    >>> [list(sheet.rows) for sheet in read_sheets(Source("a.csv", b"Title;Pages\\n\\n Emma ;474\\n"), [])]
    [[Row(number=1, cells=['Title', 'Pages']), Row(number=3, cells=['Emma', '474'])]]
    """
    limits.check_size(len(source.data), source.name)
    if source.data.startswith(_COMPOUND_FILE):
        cause = "this is an old Excel file (.xls), or one locked with a password; save it as XLSX or CSV"
        raise InputError(source.name, cause)
    if source.data.startswith(_ZIP):
        yield from _read_workbook(source, notes, limits)
    elif table_format(source) == "md":
        yield from markdown.read_markdown(decode_source(source, notes), source.name)
    else:
        from vocab.tables.delimited import read_delimited

        yield read_delimited(source, notes, is_heading)


def _read_workbook(source: Source, notes: list[str], limits: Limits) -> Iterator[Sheet]:
    from vocab.tables.packages import UnpackBudget, open_package

    with open_package(source, limits) as package:
        kind = _workbook_kind(source.data)
        if kind == "ods":
            from vocab.tables.ods import read_ods

            yield from read_ods(source, package, UnpackBudget(source, limits), notes)
        elif kind == "xlsx":
            from vocab.tables.xlsx import read_xlsx

            yield from read_xlsx(source, package, UnpackBudget(source, limits), notes)
        else:
            raise InputError(source.name, "this is a zip file, but not an XLSX or ODS workbook")


def _workbook_kind(data: bytes) -> str | None:
    import io
    import zipfile

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            names = set(package.namelist())
            if {"mimetype", "content.xml"} <= names:
                with package.open("mimetype") as part:
                    return "ods" if part.read(len(_ODS_TYPE)) == _ODS_TYPE else None
    # Whatever is wrong with the archive, its reader will say so.
    except Exception:
        return None
    return "xlsx" if "xl/workbook.xml" in names else None


def _rough_text(head: bytes) -> str:
    """Enough of a decoding to see ASCII punctuation, in any encoding."""
    for mark in (codecs.BOM_UTF8, codecs.BOM_UTF32_BE, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        head = head.removeprefix(mark)
    return head.replace(b"\0", b"").decode("latin-1")
