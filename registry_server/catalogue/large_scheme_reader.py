"""Reads a SKOS file of any size, with its statements on disk and one concept in memory at a time.

The schema that comes of it has the schemes and their agency. Their values go into `value_index`.
"""

from __future__ import annotations

import hashlib
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import groupby, islice
from operator import itemgetter
from pathlib import Path

from vocab.errors import InputError
from vocab.formats.large_schemes import PROFILE_TYPES, STREAMED, statements_in
from vocab.formats.publishers import AGENCY_PROPERTIES
from vocab.formats.schemas import LoadedSchema
from vocab.formats.vocabulary import DEFINITIONS, LABELS, MAPPINGS, read_vocabulary
from vocab.limits import check_unpacked, most_unpacked
from vocab.model import Scheme, Text, Value
from vocab.model.mapping import FIELDS
from vocab.model.minting import child_iri
from vocab.rdf import nquads
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCAM, DCTERMS, OWL, RDF, RDFS, REG, SCART, SKOS, SKOSXL
from vocab.rdf.reading import parse_error, triples_of
from vocab.rdf.terms import Literal, Term, is_absolute_iri, is_iri, label_from_iri, split_iri
from vocab.records.archives import DECOMPRESSION_ERRORS, open_decompressed, suffix_within
from vocab.wording import count, listing, quoted

_MEMBERSHIP = (SKOS.inScheme, SKOS.topConceptOf, DCAM.memberOf)
_IDENTIFIERS = (DC.identifier, DCTERMS.identifier)
_INVERSES = {SKOS.hasTopConcept: SKOS.inScheme, SKOS.narrower: SKOS.broader}
_OTHER_TYPES = {
    RDF.Property,
    RDFS.Class,
    OWL.Class,
    OWL.ObjectProperty,
    OWL.DatatypeProperty,
    *PROFILE_TYPES,
}
_TYPES = {SKOS.Concept, SKOS.ConceptScheme, REG.Agency, *_OTHER_TYPES}
#: Stands for "a concept of another namespace is mapped to this one".
_MAPPED = SCART.mappedFrom
_PROPERTIES = list(
    dict.fromkeys(
        [
            *(RDF.type, OWL.versionInfo, SKOSXL.altLabel, SKOSXL.literalForm, _MAPPED),
            *(*LABELS, *DEFINITIONS, *MAPPINGS, *AGENCY_PROPERTIES, *_MEMBERSHIP, *_IDENTIFIERS, *_INVERSES),
            *(field.predicate for field in (*FIELDS[Value], *FIELDS[Scheme]) if field.predicate not in SCART),
        ]
    )
)
_NUMBERS = {iri: number for number, iri in enumerate(_PROPERTIES)}
_VALUE_LABELS = (SKOS.prefLabel, *LABELS)
#: The subject, the property's number, and the value: its text, and for a literal its language and datatype.
_Row = tuple[str, int, str, str | None, str | None]
_Said = dict[str, list[Term]]


class LargeSchemeReader:
    """Take all the `values`, and then the `schema`. `name` is what messages call the file."""

    def __init__(self, path: Path, name: str) -> None:
        if suffix_within(path) not in STREAMED:
            endings = listing(STREAMED, "or", most=len(STREAMED))
            raise InputError(name, f"a large scheme's name must end in {endings}, with .gz after it or not")
        self._path, self._name = path, name
        self._digest = hashlib.sha256()
        self._sizes: Counter[str] = Counter()
        self._headers = Graph()
        self._notes: list[str] = []

    def values(self) -> Iterator[Value]:
        try:
            # SQLite deletes a database with no name when it is closed.
            with closing(sqlite3.connect("")) as spool:
                self._fill(spool)
                yield from self._read(spool)
                self._describe_schemes(spool)
        except (SyntaxError, MemoryError) as error:
            raise parse_error(self._name, error) from None
        except DECOMPRESSION_ERRORS as error:
            raise InputError(self._name, f"it could not be read to the end: {error}") from None

    def schema(self) -> LoadedSchema:
        if not self._sizes:
            raise InputError(self._name, "it defines no SKOS concepts")
        notes = list(self._notes)
        document = read_vocabulary(self._headers, self._name, notes)
        for iri, size in self._sizes.items():
            scheme = document.all(Scheme)[iri]
            document.put(replace(scheme, indexed_values=size, index_digest=self._digest.hexdigest()))
            notes.append(
                f"{iri} has {count(size, 'value')}, which the registry keeps in "
                "an index. Profiles refer to them there, and do not copy them."
            )
        return LoadedSchema(document, notes)

    def _fill(self, spool: sqlite3.Connection) -> None:
        spool.executescript(
            "PRAGMA cache_size = -65536; PRAGMA journal_mode = OFF;"
            "CREATE TABLE said (subject TEXT, property INTEGER, text TEXT, language TEXT, datatype TEXT)"
        )
        spool.executemany("INSERT INTO said VALUES (?, ?, ?, ?, ?)", self._rows())
        spool.execute("CREATE INDEX subjects ON said (subject)")
        spool.execute(
            "INSERT INTO said SELECT link.subject, link.property, form.text, form.language, form.datatype "
            "FROM said link CROSS JOIN said form ON form.subject = link.text "
            "WHERE link.property IN (?, ?) AND form.property = ?",
            [_NUMBERS[each] for each in (SKOSXL.prefLabel, SKOSXL.altLabel, SKOSXL.literalForm)],
        )

    def _chunks(self) -> Iterator[bytes]:
        size, most = 0, most_unpacked(self._path.stat().st_size)
        with open_decompressed(self._path) as file:
            for chunk in nquads.chunks(file):
                check_unpacked(size := size + len(chunk), most, self._name)
                self._digest.update(chunk)
                yield chunk

    def _rows(self) -> Iterator[_Row]:
        spellings = nquads.LanguageTagCase(self._chunks())
        kind, numbers, mappings = RDF.type, _NUMBERS, frozenset(MAPPINGS)
        for subject, predicate, value in triples_of(
            statements_in(self._path, self._name, _PROPERTIES), spellings
        ):
            if not isinstance(value, str):
                yield subject, numbers[predicate], *value
            elif predicate in _INVERSES:
                yield value, numbers[_INVERSES[predicate]], subject, None, None
            elif predicate in mappings:
                if split_iri(subject)[0] != split_iri(value)[0]:
                    yield value, numbers[_MAPPED], "", None, None
            elif predicate != kind or value in _TYPES:
                yield subject, numbers[predicate], value, None, None

    def _read(self, spool: sqlite3.Connection) -> Iterator[Value]:
        typed = "SELECT DISTINCT subject FROM said NOT INDEXED WHERE text = ? AND property = ? LIMIT 2"
        declared = [iri for (iri,) in spool.execute(typed, (SKOS.ConceptScheme, _NUMBERS[RDF.type]))]
        home = declared[0] if len(declared) == 1 and is_iri(declared[0]) else ""
        concept, others, unlabelled = SKOS.Concept, 0, 0
        for iri, rows in groupby(spool.execute("SELECT * FROM said ORDER BY subject"), itemgetter(0)):
            said = _by_property(rows)
            kinds = said.get(RDF.type, ())
            if not is_iri(iri) or not (
                concept in kinds or SKOS.topConceptOf in said or DCAM.memberOf in said
            ):
                others += is_iri(iri) and not _OTHER_TYPES.isdisjoint(kinds)
                continue
            schemes = {scheme for each in _MEMBERSHIP for scheme in said.get(each, ()) if is_iri(scheme)}
            if not schemes and _MAPPED in said:
                continue
            if not is_absolute_iri(iri):
                raise InputError(self._name, f"the concept {quoted(iri, 200)} has no valid, absolute IRI")
            if not schemes:
                home = home or child_iri(split_iri(iri)[0], "scheme")
            value = _value(iri, said, schemes or [home])
            if not value.label:
                unlabelled += 1
                value = replace(value, label=Text.of(next(iter(value.spellings), label_from_iri(iri))))
            self._sizes.update(value.schemes)
            yield value
        if unlabelled:
            self._notes.append(
                f"For {count(unlabelled, 'value')} the file gives no label, so one was derived."
            )
        if others:
            self._notes.append(
                f"The file also defines {count(others, 'other term')}, such as classes, properties or "
                "shapes, which must be published from a file of their own."
            )

    def _describe_schemes(self, spool: sqlite3.Connection) -> None:
        """What the file says of its schemes and of their agencies."""
        described = list(self._sizes)
        for node in described:
            said = _by_property(spool.execute("SELECT * FROM said WHERE subject = ?", (node,)))
            is_scheme = node in self._sizes
            said[RDF.type] = [SKOS.ConceptScheme] if is_scheme else [*{REG.Agency} & {*said[RDF.type]}]
            said[SKOS.prefLabel] = [*_in_each_language(said, (SKOS.prefLabel, SKOSXL.prefLabel))]
            for predicate in said.keys() - {_MAPPED, SKOS.broader, SKOSXL.prefLabel, *_MEMBERSHIP}:
                self._headers.update((node, predicate, value) for value in said[predicate])
            if is_scheme:
                agents = {each for role in AGENCY_PROPERTIES for each in said[role] if isinstance(each, str)}
                described += sorted(agents.difference(described))


def _by_property(rows: Iterator[_Row]) -> _Said:
    said: _Said = defaultdict(list)
    for _, number, text, language, datatype in rows:
        said[_PROPERTIES[number]].append(
            text if language is None else Literal(text, language, datatype or "")
        )
    return said


def _value(iri: str, said: _Said, schemes: Collection[str]) -> Value:
    """As `read_vocabulary` would read it."""
    codes = _literals(said, SKOS.notation)
    if not codes:
        codes = list(islice((code for each in _IDENTIFIERS for code in _literals(said, each)), 1))
    if not codes and DCAM.memberOf in said:
        codes = [Literal(split_iri(iri)[1])]
    return Value(
        iri=iri,
        label=_in_each_language(said, _VALUE_LABELS),
        definition=_in_each_language(said, DEFINITIONS),
        schemes=tuple(sorted(schemes)),
        codes=tuple(sorted(set(codes))),
        synonyms=_in_each_language(said, (SKOS.altLabel, SKOSXL.altLabel)),
        broader=tuple(sorted({each for each in said.get(SKOS.broader, ()) if is_iri(each)})),
    )


def _literals(said: _Said, predicate: str) -> list[Literal]:
    return [each for each in said.get(predicate, ()) if isinstance(each, Literal) and each.text.strip()]


def _in_each_language(said: _Said, predicates: Collection[str]) -> Text:
    """A language's texts come from the first property that has it."""
    texts: list[Literal] = []
    for predicate in filter(said.__contains__, predicates):
        have = {each.language.lower() for each in texts}
        texts += [each for each in _literals(said, predicate) if each.language.lower() not in have]
    return Text(texts)
