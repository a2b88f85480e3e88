"""Detects a file's character encoding, and decodes it."""

from __future__ import annotations

import codecs
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from vocab.errors import InputError, ScartError
from vocab.files import Source
from vocab.wording import quoted

#: The encodings that the editor and the web offer, with what each is for.
ENCODINGS = {
    "utf-8": "Unicode",
    "windows-1252": "Western European",
    "windows-1250": "Central European",
    "windows-1257": "Baltic",
    "windows-1254": "Turkish",
    "windows-1251": "Cyrillic",
    "windows-1253": "Greek",
    "windows-1255": "Hebrew",
    "windows-1256": "Arabic",
    "cp932": "Japanese",
    "cp949": "Korean",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "macintosh": "Western European, old Mac",
    "cp850": "Western European, DOS",
}

# UTF-32 comes first, since its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WESTERN = "windows-1252"
# For each Latin code page, the letters beyond ASCII of the languages that are written in it.
_ALPHABETS = {
    _WESTERN: "àâæçéèêëîïôœùûü äöüßé áéíñóúü àáâãçéêíóôõú àèéìòù àçèéíïòóúü æøåéôü åäöéü éëïöüè",
    "windows-1250": "áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž ąćęłńóśźż áéíóöőúüű čćđšž ăâîşţ",
    "windows-1254": "âçğıİîöşûü",
    "windows-1257": "ąčęėįšųūž āčēģīķļņšūž äöõüšž",
}
_SAMPLE = 1 << 18
_CELL_END = re.compile(rb'[;,\t\r\n"<>]')
_FOREIGN_WORD = re.compile(r"[A-Za-z]{0,20}+[^\x00-\x7f](?:[A-Za-z]|[^\x00-\x7f]){0,20}")
# Three accents running, a capital after a small letter, or a sign within a word.
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{3}|[a-zß-ÿ][À-ÞŒŸ]|[^\W\d][^\x00-\x7fÀ-ÿœŒšŠžŽ’´–—…·\xa0\xad][^\W\d]|[¹³¾¼¸¨¯¥ˆ‡ƒ\ufffd]"
)


def known_encoding(name: str) -> str:
    """`name`, if it is that of a character encoding."""
    try:
        b"a".decode(name, "ignore")
    except (LookupError, ValueError):
        cause = f"The character encoding {quoted(name)} is not known. Give one such as windows-1250."
        raise ScartError(cause) from None
    return name


def decode_source(source: Source, notes: list[str], declared: str | None = None) -> str:
    return decode(source.data, source.name, notes, declared, chosen=source.encoding)


def encoding_of(source: Source) -> str:
    """The encoding that `decode_source` reads it in."""
    if stated := _marked(source.data) or source.encoding:
        return stated
    try:
        source.data.decode()
    except UnicodeDecodeError as error:
        return (_guess(source.data, error.start) or ("utf-8",))[0]
    return "utf-8"


def decode(
    data: bytes, source: str, notes: list[str], declared: str | None = None, *, chosen: str | None = None
) -> str:
    """Decode by byte-order mark, the user's choice, what the file declares, or as UTF-8, in that order.

    Failing those the code page is guessed, and `notes` says so.
    """
    return _decode(data, source, notes, declared, chosen)[1]


def decode_chunks(source: Source, notes: list[str], declared: str | None = None) -> Iterator[str]:
    """Large XML, a piece at a time. The encoding is settled as by `decode`, from where the ASCII ends."""
    encoding = (
        _marked(source.data) or _decode(_sample(source), source.name, notes, declared, source.encoding)[0]
    )
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    for chunk in chain(source.chunks(), [b""]):
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeError as error:
            line += chunk.count(b"\n", 0, getattr(error, "start", 0))
            cause = f"this is not {encoding} text; choose its encoding (in a command, --encoding)"
            raise InputError(source.name, cause, line=line) from None
        line += text.count("\n")
        yield text


def _sample(source: Source) -> bytes:
    """Some text from the first byte beyond ASCII on, at its own line. It is cut before a tag."""
    chunks, lines = source.chunks(), 0
    for chunk in chunks:
        if not chunk.isascii():
            data = chunk + b"".join(islice(chunks, 4))
            return b"\n" * lines + data[: max(data.rfind(b"<"), 0)]
        lines += chunk.count(b"\n")
    return b""


def _decode(
    data: bytes, source: str, notes: list[str], declared: str | None, chosen: str | None
) -> tuple[str, str]:
    """The encoding, and the text."""
    # Text in a code page is hardly ever valid UTF-8 as well, and one choice may cover many files.
    if chosen and codecs.lookup(chosen).name != "utf-8" and is_utf8(data) and not _marked(data):
        notes.append(f"{source} is UTF-8, and was read as that rather than as {chosen}.")
        chosen = "utf-8"
    encoding = _marked(data) or chosen
    if encoding is None and declared and not declared.lower().startswith("utf"):
        encoding = declared
    try:
        known_encoding(encoding or "utf-8")
        return encoding or "utf-8", data.decode(encoding or "utf-8").lstrip("\ufeff")
    except ScartError:
        raise InputError(source, f'the character encoding "{encoding}" is not known', line=1) from None
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        line = data.count(b"\n", 0, start) + 1
    if not encoding and _is_mostly_utf8(data):
        raise InputError(source, "a byte here is not UTF-8, though the rest of the file is", line=line)
    guess = None if encoding else _guess(data, start)
    if guess is None:
        raise InputError(source, f"this is not {encoding or 'readable'} text; save it as UTF-8", line=line)
    encoding, text = guess
    notes.append(
        f"{source} is not UTF-8 and was read as {encoding}, which gives {_example(text)}. "
        "If that is wrong, choose its encoding (in a command, --encoding), or save it as UTF-8."
    )
    return guess


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    if head.count(0) * 4 > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None


def is_utf8(data: bytes) -> bool:
    """Whether it is UTF-8 with something beyond ASCII."""
    return not data.isascii() and data.decode("utf-8", "ignore").encode() == data


def _is_mostly_utf8(data: bytes) -> bool:
    """Reading such a file by a code page would garble every accent for the sake of a stray byte."""
    text = data.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - stray > 2 * stray


def _guess(data: bytes, start: int) -> tuple[str, str] | None:
    """The likeliest code page, and the text in it. `start` is where the first byte that is not UTF-8 lies."""
    if b"\0" in data:
        return None
    # The ASCII around them would outweigh a few foreign words, so only their cells are looked at.
    window = data[max(start - 100, 0) : data.find(b"\n", start + _SAMPLE) + 1 or None]
    cells = dict.fromkeys(cell.strip() for cell in _CELL_END.split(window) if not cell.isascii())
    for encoding in _candidates(b" ".join(cells)):
        with suppress(UnicodeError):
            return encoding, data.decode(encoding)
    return None


def _candidates(sample: bytes) -> Iterator[str]:
    """Statistics misjudge a few accents, so the commonest code page comes first where it gives good words."""
    may_be_western = not _NOT_WESTERN.search(sample.decode(_WESTERN, "replace"))
    if may_be_western and _fit(sample, _WESTERN) == 1:
        yield _WESTERN
    from chardet import detect_all

    names = {codecs.lookup(each).name: each for each in ENCODINGS}
    for guess in detect_all(sample, ignore_threshold=True, include_encodings=ENCODINGS):
        if name := guess["encoding"]:
            name = names.get(codecs.lookup(name).name, name)
            # Names from several Western countries fit no one language, in any code page.
            yield _WESTERN if may_be_western and name in _ALPHABETS and _fit(sample, name) < 0.9 else name


def _fit(sample: bytes, encoding: str) -> float:
    """The share of the letters beyond ASCII that belong to one language."""
    letters = Counter(each for each in sample.decode(encoding, "replace") if each > "º" and each.isalpha())
    fitting = (
        sum(times for letter, times in letters.items() if letter in alphabet + alphabet.upper())
        for alphabet in _ALPHABETS[encoding].split()
    )
    return max(fitting) / letters.total() if letters else 1


def _example(text: str) -> str:
    """Of the first words with letters beyond ASCII, the one that has the most."""
    start = next(re.finditer(r"[^\x00-\x7f]|\Z", text)).start()
    words = _FOREIGN_WORD.finditer(text, max(start - 20, 0), start + 20_000)
    best = max(words, key=lambda word: sum(c.isalpha() for c in word[0] if c > "\x7f"), default=None)
    if best is None:
        return "only ASCII"
    line = text.count("\n", 0, best.start()) + 1
    return f"{quoted(best[0])} in line {line}"
