"""Detects a file's character encoding, and decodes it."""

from __future__ import annotations

import codecs

from vocab.errors import InputError

# UTF-32 comes first, since its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"]
_CODE_PAGES += ["cp932", "cp949", "gb18030", "big5", "mac_roman", "cp850"]


def decode(data: bytes, source: str, notes: list[str], declared: str | None = None) -> str:
    """Decode by byte-order mark, then by what the file declares, then as UTF-8. A guess goes into `notes`."""
    encoding = _marked(data)
    if encoding is None and declared and not declared.lower().startswith("utf"):
        encoding = declared
    try:
        return data.decode(encoding or "utf-8").lstrip("\ufeff")
    except LookupError:
        raise InputError(source, f'the character encoding "{encoding}" is not known', line=1) from None
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        line = data.count(b"\n", 0, start) + 1
    if not encoding and _is_mostly_utf8(data):
        raise InputError(source, "a byte here is not UTF-8, though the rest of the file is", line=line)
    guess = None if encoding else _code_page(data)
    if guess is None:
        raise InputError(source, f"this is not {encoding or 'readable'} text; save it as UTF-8", line=line)
    notes.append(
        f"{source} is not UTF-8 (see line {line}) and was read as {guess}. "
        "If letters look wrong, save it as UTF-8."
    )
    return data.decode(guess)


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    if head.count(0) * 4 > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """Reading such a file by a code page would garble every accent for the sake of a stray byte."""
    text = data.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - stray > 2 * stray


def _code_page(data: bytes) -> str | None:
    if b"\0" in data:
        return None
    if _reads_as_western(data):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=[*_CODE_PAGES, "cp1252"]).best()
    return best.encoding if best else None


def _reads_as_western(data: bytes) -> bool:
    """Detectors misjudge a few accents in ASCII text, so the commonest code page is tried on its merits."""
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        return False
    for word in text.split():
        foreign = [letter for letter in word if not letter.isascii()]
        if len(foreign) > 3 and len(foreign) * 2 > len(word):
            return False
        inside = word[1:-1]
        if any(letter in "³¹¾¼½¦¨¬¯¸‡ˆ‰ƒ¤" for letter in inside) and inside[:1].isalpha():
            return False
    return True
