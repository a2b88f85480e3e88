"""Rows saved in the ways that people save them."""

import csv
import io
import zipfile
from xml.sax.saxutils import escape

from openpyxl import Workbook

_ODS_NAMES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text", "style")
)


def delimited(rows, separator=",", encoding="utf-8", newline="\r\n", **options):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=newline, **options).writerows(rows)
    return out.getvalue().encode(encoding)


def saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def xlsx(rows=(), **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, held in (sheets or {"Sheet1": rows}).items():
        sheet = book.create_sheet(name)
        for row in held:
            sheet.append(row)
    return saved(book)


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as package:
        for name, content in parts.items():
            package.writestr(name, content)
    return out.getvalue()


def ods_of(body, doctype=""):
    content = (
        f"{doctype}<office:document-content {_ODS_NAMES}><office:body><office:spreadsheet>"
        f'<table:table table:name="Sheet1">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def ods(rows):
    def cell(text):
        lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in text.split("\n"))
        return f"<table:table-cell>{lines}</table:table-cell>"

    return ods_of("".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows))


WAYS = {
    "comma": delimited,
    "semicolon": lambda rows: delimited(rows, ";"),
    "tab": lambda rows: delimited(rows, "\t", newline="\n"),
    "all quoted, old Mac": lambda rows: delimited(rows, newline="\r", quoting=csv.QUOTE_ALL),
    "byte-order mark": lambda rows: delimited(rows, encoding="utf-8-sig"),
    "UTF-16": lambda rows: delimited(rows, "\t", "utf-16"),
    "separator line": lambda rows: b"sep=;\r\n" + delimited(rows, ";"),
    "xlsx": xlsx,
    "ods": ods,
}
