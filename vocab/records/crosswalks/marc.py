"""MARC 21, from ISO 2709 or MARCXML, and its paths: `245 $a$b`, `6XX $a`, `008/35-37`, `LDR/06`, `ind2`."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable, Iterable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from lxml import etree

from vocab.decoding import is_utf8
from vocab.errors import InputError
from vocab.files import Source
from vocab.records.crosswalks.source_records import Match, PathError, alternatives
from vocab.wording import quoted
from vocab.xml.converters.elements import split_tag

_PATH = re.compile(
    r"(?P<tag>[0-9X]{3}|LDR|LEADER)?\s*"
    r"(?:/(?P<first>[0-9]{1,4})(?:-(?P<last>[0-9]{1,4}))?|ind(?P<indicator>[12])|(?P<codes>[$‡0-9a-z ]*))",
    re.IGNORECASE,
)
_END_OF_RECORD, _END_OF_FIELD = b"\x1d", b"\x1e"
_LONGEST_RECORD = 99_999
# A full stop is kept after what may be an initial or an abbreviation, and in notes, which are sentences.
_CLOSING_MARK = re.compile(r"(?:\s[/=]|[,:;])\Z")
_CLOSING_STOP = re.compile(r"(?:[^\W\d]{4}|[0-9)\]])\.\Z")


class MarcField(NamedTuple):
    """A control field has one subfield, with no code."""

    tag: str
    indicators: str
    subfields: list[tuple[str, str]]
    line: int | None = None


class _Path(NamedTuple):
    tag: str
    codes: str
    positions: slice | None
    indicator: int | None


class MarcRecord:
    def __init__(self, fields: Iterable[MarcField], line: int | None = None) -> None:
        self._fields = list(fields)
        self._by_tag: dict[str, list[int]] = {}
        for number, field in enumerate(self._fields):
            self._by_tag.setdefault(field.tag, []).append(number)
        self.root = Match("", "", None, line=line)

    @property
    def is_unimarc(self) -> bool:
        return "200" in self._by_tag and not self._by_tag.keys() & {"008", "245"}

    def find(self, path: str, context: Any) -> list[Match]:
        found: list[Match] = []
        for each in _parsed(path) if path != "." else ():
            if not each.tag:
                if context is None:
                    raise PathError(f"{quoted(path)} needs a tag, as in 245 $a")
                numbers = [context]
            elif "X" in each.tag:
                tags = re.compile(each.tag.replace("X", "[0-9]"))
                numbers = [number for number, field in enumerate(self._fields) if tags.match(field.tag)]
            else:
                numbers = self._by_tag.get(each.tag, [])
            for number in numbers:
                found += self._in_field(each, number)
        return found

    def values(self) -> Iterator[tuple[Hashable, str]]:
        for number, field in enumerate(self._fields):
            for at, (code, text) in enumerate(field.subfields if field.tag != "LDR" else ()):
                if text:
                    yield (number, at), f"{field.tag} ${code}" if code else field.tag

    def _in_field(self, path: _Path, number: int) -> list[Match]:
        tag, indicators, subfields, line = self._fields[number]
        if path.indicator is not None:
            text = indicators[path.indicator : path.indicator + 1].strip() or "#"
            return [Match(text, f"{tag} ind{path.indicator + 1}", number, line=line)]
        if path.positions is not None:
            first, last = path.positions.start, path.positions.stop - 1
            text = "".join(text for _, text in subfields)[path.positions].strip(" |#")
            place = f"{tag}/{first:02}" + (f"-{last:02}" if last > first else "")
            return [Match(text, place, number, [(number, 0)], line=line)] if text else []
        # Subfields with digits for codes hold control data, so a whole field is taken without them.
        chosen = [
            (at, code, text.strip())
            for at, (code, text) in enumerate(subfields)
            if (code and code in path.codes if path.codes else not code.isdigit())
        ]
        is_one_value = path.tag and len(path.codes) != 1
        return [
            Match(
                _without_punctuation(" ".join([text for _, _, text in group]), tag),
                f"{tag} {''.join(dict.fromkeys([f'${code}' for _, code, _ in group if code]))}".rstrip(),
                number,
                [(number, at) for at, _, _ in group],
                line=line,
            )
            for group in ([chosen] if is_one_value and chosen else [[each] for each in chosen])
        ]


def is_marc_path(path: str) -> bool:
    return (match := _PATH.fullmatch(alternatives(path)[0])) is not None and bool(match["tag"])


def is_marcxml(element: etree._Element) -> bool:
    return (
        split_tag(element)[1] == "record"
        and len(element) > 0
        and split_tag(element[0])[1] in ("leader", "controlfield", "datafield")
    )


def from_marcxml(record: etree._Element) -> MarcRecord:
    fields = []
    for field in record:
        subfields = [(each.get("code", ""), _composed(each.text or "")) for each in field]
        indicators = (field.get("ind1") or " ") + (field.get("ind2") or " ")
        tag = field.get("tag") or ("LDR" if split_tag(field)[1] == "leader" else split_tag(field)[1])
        fields.append(MarcField(tag, indicators, subfields or [("", field.text or "")], field.sourceline))
    return MarcRecord(fields, record.sourceline)


def read_iso2709(source: Source, notes: list[str]) -> Iterator[MarcRecord | InputError]:
    """Records are cut at their terminators, so that a damaged one does not cost those after it."""
    decoder = _Decoder(source, notes)
    for number, data in enumerate(_cut(source), 1):
        try:
            yield _record(data, decoder)
        except ValueError as error:
            yield InputError(source.name, str(error), place=f"record {number}")


def _cut(source: Source) -> Iterator[bytes]:
    rest = b""
    for chunk in source.chunks():
        *records, rest = (rest + chunk).split(_END_OF_RECORD)
        yield from (each.lstrip(b"\xef\xbb\xbf\r\n\0 ") + _END_OF_RECORD for each in records)
        rest = rest[: 2 * _LONGEST_RECORD]
    if rest.strip(b"\x1a\r\n\0 "):
        yield rest


def _record(data: bytes, decoder: _Decoder) -> MarcRecord:
    import pymarc

    if not data.endswith(_END_OF_RECORD):
        raise ValueError("this MARC record is cut short")
    damaged = "this MARC record is damaged: {}. Export it again, or mend it with a MARC editor"
    if not data[:5].isdigit() or int(data[:5]) != len(data):
        raise ValueError(damaged.format("it is not as long as its leader says"))
    try:
        record = pymarc.Record(data, to_unicode=False)
    except (pymarc.exceptions.PymarcException, ValueError, IndexError):
        raise ValueError(damaged.format("its leader or directory cannot be read")) from None
    if len(record.fields) + 1 != data.count(_END_OF_FIELD):
        raise ValueError(damaged.format("its directory does not list the fields that it has"))
    fields, is_unicode = [MarcField("LDR", "", [("", str(record.leader))])], record.leader[9] == "a"
    for field in record.fields:
        raw: list[Any] = [("", field.data)] if field.control_field else field.subfields
        texts = [(code, decoder.text(value, field.tag, is_unicode=is_unicode)) for code, value in raw]
        fields.append(MarcField(field.tag, "".join(field.indicators or ()), texts))
    return MarcRecord(fields)


class _Decoder:
    """Leaders often say MARC-8 of what is UTF-8, which its bytes give away."""

    def __init__(self, source: Source, notes: list[str]) -> None:
        self._source, self._notes, self._has_told = source, notes, False

    def text(self, data: bytes, tag: str, *, is_unicode: bool) -> str:
        # One choice of encoding may cover many files, and some of them Unicode.
        encoding = None if is_unicode and is_utf8(data) else self._source.encoding
        if encoding or is_unicode or b"\x1b" not in data:
            try:
                return _composed(data.decode(encoding or "utf-8"))
            except UnicodeError:
                if encoding or is_unicode:
                    raise _not_in(encoding or "UTF-8", tag) from None
        return self._marc8(data, tag)

    def _marc8(self, data: bytes, tag: str) -> str:
        from pymarc.marc8 import marc8_to_unicode

        try:
            text = marc8_to_unicode(data, hide_utf8_warnings=True)
        except UnicodeError:
            raise _not_in("MARC-8", tag) from None
        # pymarc puts a space for each character that it does not know.
        if text.count(" ") > data.count(b" "):
            raise _not_in("MARC-8", tag)
        if not self._has_told and (word := next((each for each in text.split() if not each.isascii()), "")):
            self._has_told = True
            self._notes.append(
                f"{self._source.name} was read as MARC-8, which gives {quoted(word)}. "
                "If that looks wrong, name its encoding."
            )
        return text


def _not_in(encoding: str, tag: str) -> ValueError:
    return ValueError(f"field {tag} is not in {encoding}. Name the file's encoding, or export it as UTF-8")


def _composed(text: str) -> str:
    """MARC keeps accents apart from their letters, and code lists do not."""
    return text if text.isascii() else unicodedata.normalize("NFC", text)


@lru_cache(maxsize=4096)
def _parsed(path: str) -> list[_Path]:
    paths = []
    for each in alternatives(path):
        match = _PATH.fullmatch(each)
        if not match or not (match["tag"] or match["indicator"] or each.startswith(("$", "‡"))):
            raise PathError(f"{quoted(path)} is not a place in MARC, such as 245 $a$b, 008/35-37 or ind2")
        first, last = match["first"], match["last"] or match["first"]
        paths.append(
            _Path(
                (match["tag"] or "").upper().replace("LEADER", "LDR"),
                re.sub("[$‡ ]", "", match["codes"] or "").lower(),
                slice(int(first), int(last) + 1) if first else None,
                int(match["indicator"]) - 1 if match["indicator"] else None,
            )
        )
    return paths


def _without_punctuation(text: str, tag: str) -> str:
    """Without the ISBD mark that only leads to the next subfield or closes the field.

    >>> [_without_punctuation(each, "260") for each in ("Reading :", "Addison-Wesley,", "2000.", "Smith, J.")]
    ['Reading', 'Addison-Wesley', '2000', 'Smith, J.']
    """
    if tag < "010" or tag in ("856", "LDR"):
        return text
    if _CLOSING_MARK.search(text[-2:]):
        return text[:-1].rstrip()
    return text[:-1] if tag[0] != "5" and _CLOSING_STOP.search(text[-5:]) else text
