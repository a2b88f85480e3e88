"""Generated input: good files, spoilt at random in the ways that get past a parser's first check."""

import copy
import io
import json
import re
import zipfile

from lxml import etree

from tests.helpers.table_files import zipped

ODD = [
    *("", " ", "\n", "\0", "\x01", "\ufeff", "\ud800", "é", "İ", "ß", "²", "٣", "𝔘", "\u202e", "x" * 3000),
    *("0", "-1", "1.5", "1e999", "NaN", "INF", "9" * 25, "9" * 5000, "1_0", "true", "null", "*", "**", "?"),
    *("0000-00-00", "2024-02-30", "9999-12-31T23:59:59-14:00", "-0001", "P", "PT", "31/31/31", "1,,2", "1-"),
    *(
        "_:",
        "_:b",
        ":",
        "a:",
        ":a",
        "urn:",
        "x://[",
        "x://a:b",
        "#",
        "%",
        "%zz",
        "/",
        "../",
        "a b",
        "@",
        "en-",
    ),
    *("(", ")", "[", "]", "{", "}", "<", ">", '"', "'", "\\", "|", ",", ";", ".", "^", "&", "&#0;", "=", "~"),
    *("(?<", "[z-a]", "\\p{X}", "a{9,1}", "{}", "[]", "()", " TO ", " AND ", " NOT "),
]
_TOKEN = re.compile(r'(?<=>)[^<>\s][^<>\n]*(?=<)|(?<=")[^"\n]*(?=")|\w+:\w+|\w+|\s+|.', re.DOTALL)


def text(chance, good):
    tokens = _TOKEN.findall(good) or [""]
    for _ in range(chance.randint(1, 3)):
        at, other = chance.randrange(len(tokens)), chance.choice(tokens)
        tokens[at] = chance.choice([chance.choice(ODD), chance.choice(ODD) + tokens[at], other, other, ""])
    return "".join(tokens)


def raw(chance, good):
    at = chance.randrange(len(good))
    noise = chance.randbytes(chance.randint(1, 4))
    return chance.choice(
        [good[:at], good[:at] + noise + good[at:], good[:at] + noise + good[at + len(noise) :]]
    )


def plain(chance, good):
    if chance.random() < 0.2:
        return raw(chance, good.decode().encode(chance.choice(["utf-8", "utf-16"])))
    return text(chance, good.decode()).encode(errors="surrogatepass")


def statements(chance, good):
    """N-Triples stay well-formed, while their terms change places and go missing."""
    rows = [line[:-2].split(" ", 2) for line in good.decode().splitlines()]
    for _ in range(chance.randint(1, 5)):
        row, other, place = chance.choice(rows), chance.choice(rows), chance.choice([0, 1, 2, 2, 2])
        if chance.random() < 0.3:
            rows.append(row := list(row))
        odd = json.dumps(chance.choice(ODD)) + chance.choice(["", "@en", "".join(row[2].partition("^^")[1:])])
        row[place] = chance.choice(
            [[other[0], "_:b"], [other[1]], [other[0], other[2], row[0], odd, odd]][place]
        )
    return "".join(f"{' '.join(row)} .\n" for row in rows).encode()


def cells(chance, good):
    rows = copy.deepcopy(good)
    for _ in range(chance.randint(1, 6)):
        row, other = chance.choice(rows), chance.choice(rows)
        at = chance.randrange(len(row))
        row[at] = chance.choice([chance.choice(ODD), chance.choice(other), other[at], text(chance, row[at])])
    return [[cell.encode(errors="replace").decode() for cell in row] for row in rows]


def json_values(chance, good):
    def places(holder):
        for key in list(holder) if isinstance(holder, dict) else range(len(holder)):
            yield holder, key
            if isinstance(holder[key], dict | list):
                yield from places(holder[key])

    whole = [json.loads(good)]
    for _ in range(chance.randint(1, 2)):
        (holder, key), (other, its) = chance.choices(list(places(whole)), k=2)
        value = chance.choice([None, 7, True, [], {}, [holder[key]], other[its], *chance.choices(ODD, k=4)])
        if isinstance(holder, dict) and chance.random() < 0.25:
            holder[chance.choice([*ODD, str(its)])] = holder.pop(key)
        else:
            holder[key] = copy.deepcopy(value)
    return json.dumps(whole[0]).encode()


def xml(chance, good):
    root = etree.fromstring(good)
    for _ in range(chance.randint(1, 4)):
        element, other = chance.choices(list(root.iter("{*}*")), k=2)
        odd = "".join(
            filter(str.isprintable, chance.choice([chance.choice(ODD), text(chance, element.text or "")]))
        )
        match chance.randrange(7):
            case 0 if element is not root:
                element.getparent().remove(element)
            case 1:
                element.insert(0, chance.choice([copy.deepcopy(other), etree.Comment("c"), etree.PI("p")]))
            case 2:
                element.tag = other.tag
            case 3 | 4 if element.attrib:
                element.set(chance.choice(element.keys()), odd)
            case _:
                element.text = odd
    return etree.tostring(root)


def package(chance, good):
    with zipfile.ZipFile(io.BytesIO(good)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = chance.choice(
        [name for name, data in parts.items() if data.startswith(b"<") and "theme" not in name]
    )
    parts[name] = chance.choice([xml, xml, xml, plain])(chance, parts[name])
    return zipped(parts)
