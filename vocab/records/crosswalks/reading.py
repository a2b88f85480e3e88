"""The records of MARC, XML and JSON, through a user's crosswalk or the one that their content chooses."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import cached_property
from typing import Any

from lxml import etree

from vocab.errors import InputError
from vocab.files import Source
from vocab.forms.fields import ShapeForm
from vocab.model import Document
from vocab.rdf.terms import is_absolute_iri
from vocab.records.crosswalks import dspace, marc
from vocab.records.crosswalks.binding import Binder, BoundShape
from vocab.records.crosswalks.json_paths import JsonRecord
from vocab.records.crosswalks.mapping import Mapper
from vocab.records.crosswalks.shipped import for_element, shipped
from vocab.records.crosswalks.source_records import PathError, SourceRecord
from vocab.records.crosswalks.table import Crosswalk, Rule
from vocab.records.crosswalks.unmapped import unmapped_note
from vocab.records.crosswalks.xml_paths import RecordPattern, XmlTree, looks_outside_records
from vocab.records.tables.rows import record_iri as local_iri
from vocab.records.tables.shapes import distinct, profile_shapes
from vocab.wording import NotRead, count, listing, quoted
from vocab.xml.converters import ConversionContext, ConvertedRecord, convert, is_record
from vocab.xml.converters.elements import RECORD_ROOTS, content, root_name, split_tag
from vocab.xml.converters.terms import below
from vocab.xml.oai.origins import record_iri
from vocab.xml.oai.records import Outcome
from vocab.xml.oai.responses import is_item

_KNOWN = "Dublin Core, LOM, ESE, RDF/XML, MODS, MARCXML, DataCite or DSpace's formats"


class Crosswalks:
    """The crosswalk that a user chose, if any, and the profile whose fields give values their kinds."""

    def __init__(
        self, chosen: Crosswalk | None = None, document: Document | None = None, profile: str | None = None
    ) -> None:
        self.chosen, self._given, self._profile = chosen, document, profile
        self._bound: dict[Crosswalk, BoundShape] = {}
        self.needs_whole_document = bool(chosen and looks_outside_records(chosen))

    def bound(self, crosswalk: Crosswalk) -> BoundShape:
        if crosswalk not in self._bound:
            self._bound[crosswalk] = Binder(crosswalk, *self._profiles).records()
        return self._bound[crosswalk]

    @cached_property
    def _profiles(self) -> tuple[Document, dict[str, ShapeForm]]:
        return profile_shapes(self._given, self._profile)

    @property
    def has_several_shapes(self) -> bool:
        return len(distinct(self._profiles[1].values())) > 1


class CrosswalkReader:
    """Reads one file or harvest, and keeps count of what it leaves out. It is an `ElementReader`.

    `parts` are the further files of a DSpace item.
    """

    def __init__(self, crosswalks: Crosswalks, source: Source, parts: Sequence[etree._Element] = ()) -> None:
        self._crosswalks, self._chosen, self._source, self._parts = (
            crosswalks,
            crosswalks.chosen,
            source,
            parts,
        )
        self._selector = self._chosen.record if self._chosen else None
        self._has_record_root = root_name(source.data) in RECORD_ROOTS
        self._number = 0
        self._unmapped: dict[Crosswalk, Counter[str]] = defaultdict(Counter)
        self._outside: Counter[str] = Counter()
        self._unwanted: Counter[Crosswalk] = Counter()
        # Hashes keep the memory small, and at worst a record loses its IRI to another's.
        self._seen: set[int] = set()
        self._repeated: Counter[str] = Counter()

    @property
    def has_seen_records(self) -> bool:
        return self._number > 0

    def read_marc(self, notes: list[str]) -> Iterator[Outcome]:
        for record in marc.read_iso2709(self._source, notes):
            if isinstance(record, InputError):
                self._number += 1
                yield record
            else:
                yield from self._marc(record, None)

    def read_json(self, document: Any, crosswalk: Crosswalk) -> Iterator[Outcome]:
        whole, selector = JsonRecord(document), crosswalk.record or Rule(1, "$", "")
        try:
            nodes = whole.select(selector.source)
        except PathError as error:
            raise crosswalk.error(selector, str(error)) from None
        if not nodes:
            raise self.nothing_found(crosswalk)
        for node in nodes:
            yield from self._alone(crosswalk, JsonRecord(node.value), None)
            node.value.clear()
        self._outside.update(f"$.{name}" for _, name in whole.values())

    def recognises(self, element: etree._Element) -> bool:
        if self._chosen is None:
            return self._is_record(element)
        if self._selector and (pattern := RecordPattern.of(self._selector.source)):
            if not self._crosswalks.needs_whole_document:
                return pattern.may_fit(element)
        elif not self._selector and self._is_record(element):
            return True
        holds_records = is_item if self._selector else lambda each: is_item(each) or self._is_record(each)
        return element.getparent() is None and not any(map(holds_records, element.iter()))

    def read(self, element: etree._Element, context: ConversionContext) -> Iterator[Outcome]:
        """The records in an element, which is changed in the reading."""
        found = [element] if self._selector else list(self._records_in(element))
        if not found:
            yield self._unknown(element, context)
        for number, each in enumerate(found, 1):
            own = context if number == 1 else replace(context, fallback=below(context.fallback, str(number)))
            if crosswalk := self._chosen or ((name := for_element(each)) and shipped(name)):
                yield from self._xml(crosswalk, each, own)
            elif is_record(each):
                yield convert(each, own)
            else:
                yield self._unknown(each, context)

    def convert(self, element: etree._Element, context: ConversionContext) -> ConvertedRecord:
        """All that an element holds, as the description of its first record. The element stays as it is."""
        records = []
        for outcome in self.read(
            deepcopy(element) if self._chosen or not is_record(element) else element, context
        ):
            if isinstance(outcome, InputError):
                raise outcome
            records.append(outcome)
        if not records:
            raise InputError(context.source, "the record does not meet the condition of the crosswalk")
        for other in records[1:]:
            records[0].graph.update(other.graph)
        return records[0]

    def pass_over(self, element: etree._Element) -> None:
        if content(element):
            self._outside[f"//{split_tag(element)[1]}"] += 1

    def nothing_found(self, crosswalk: Crosswalk, line: int | None = None) -> InputError:
        path = f" at {quoted(crosswalk.record.source)}" if crosswalk.record else ""
        return InputError(self._source.name, f"the crosswalk {crosswalk.name} finds no record{path}", line)

    def notes(self) -> Iterator[str]:
        file = self._source.name
        for crosswalk, fields in self._unmapped.items():
            if fields := fields + self._outside:
                yield unmapped_note(crosswalk.name, file, fields)
            self._outside.clear()
            shape = self._crosswalks.bound(crosswalk).shape
            if shape and self._crosswalks.has_several_shapes:
                yield f"The crosswalk {crosswalk.name} gives records that were read as {quoted(shape.label)}."
        if self._outside:
            names = listing((f"{name} ({times:,})" for name, times in sorted(self._outside.items())), most=20)
            yield NotRead(f"{file}: what stands outside its records was not read: {names}.")
        for crosswalk, times in self._unwanted.items():
            records = count(times, "record does", "records do")
            yield f"{file}: {records} not meet the condition for records in the crosswalk {crosswalk.name}."
        if self._repeated:
            yield (
                f"{file}: {count(self._repeated.total(), 'record')} had the identifier of an earlier one, "
                f"and got another so as to stay apart: {listing(self._repeated, most=3)}."
            )

    def _is_record(self, element: etree._Element) -> bool:
        """Many formats borrow some of Dublin Core's elements, and are not Dublin Core for that."""
        name = split_tag(element)[1]
        if name == "mets" or for_element(element):
            return True
        return (self._has_record_root or name in RECORD_ROOTS) and is_record(element)

    def _records_in(self, element: etree._Element) -> Iterator[etree._Element]:
        """In METS the records are the descriptive sections, whether or not they can be read."""
        if split_tag(element)[1] == "mets":
            for section in element.iterfind("{*}dmdSec"):
                yield from list(self._records_in(section)) or [section]
        elif _is_known(element):
            yield element
        elif any(map(_is_known, element.iterdescendants())):
            for child in element:
                inner = list(self._records_in(child)) if any(map(_is_known, child.iter())) else []
                yield from inner
                for leaf in () if inner else (each for each in child.iter() if len(each) == 0):
                    self.pass_over(leaf)
        elif self._chosen and split_tag(element)[1] != "dmdSec":
            yield element

    def _unknown(self, element: etree._Element, context: ConversionContext) -> InputError:
        name = split_tag(element)[1]
        cause = f"<{name}> is not a record in {_KNOWN}. A crosswalk of your own can read it"
        if name == "mets" or element.find("{*}mdRef") is not None:
            cause = f"this <{name}> holds no descriptive metadata. What METS only refers to is not fetched"
        return InputError(context.source, cause, element.sourceline)

    def _xml(
        self, crosswalk: Crosswalk, top: etree._Element, context: ConversionContext
    ) -> Iterator[Outcome]:
        paths = [each.source for each in crosswalk.rules if each.source]
        if any(map(marc.is_marc_path, paths)):
            records = [top] if marc.is_marcxml(top) else filter(marc.is_marcxml, top.iter())
            found = [marc.from_marcxml(each) for each in records]
            yield from (each for record in found for each in self._marc(record, context))
            yield from () if found else [self.nothing_found(crosswalk, top.sourceline)]
        elif dspace.is_dspace(top) and any(map(dspace.is_field_name, paths)):
            yield from self._alone(crosswalk, dspace.DspaceRecord([top, *self._parts]), context)
        else:
            yield from self._by_xpath(crosswalk, top, context)

    def _by_xpath(
        self, crosswalk: Crosswalk, top: etree._Element, context: ConversionContext
    ) -> Iterator[Outcome]:
        # An absolute path starts at the metadata, not at the envelope that carries it.
        is_enveloped = self._crosswalks.needs_whole_document and top.getparent() is not None
        tree, used = XmlTree(deepcopy(top) if is_enveloped else top), set[Hashable]()
        try:
            records = tree.select(self._selector.source) if self._selector else [tree.top]
        except PathError as error:
            raise crosswalk.error(self._selector or crosswalk.rules[0], str(error)) from None
        if not records and context.source != self._source.name:
            yield self.nothing_found(crosswalk, top.sourceline)
        tree.name_fields(records)
        for number, each in enumerate(records, 1):
            own = context if number == 1 else replace(context, fallback=below(context.fallback, str(number)))
            yield from self._mapped(crosswalk, tree.record(each), own, used)
        self._count_unmapped(crosswalk, tree.values(), used)

    def _marc(self, record: marc.MarcRecord, context: ConversionContext | None) -> Iterator[Outcome]:
        if self._chosen is None and record.is_unimarc:
            self._number += 1
            cause = "this is UNIMARC, not MARC 21. A crosswalk of your own can read it"
            yield InputError(self._source.name, cause, place=f"record {self._number}")
        else:
            yield from self._alone(self._chosen or shipped("marc"), record, context)

    def _alone(
        self, crosswalk: Crosswalk, record: SourceRecord, context: ConversionContext | None
    ) -> Iterator[Outcome]:
        used: set[Hashable] = set()
        outcomes = list(self._mapped(crosswalk, record, context, used))
        self._count_unmapped(crosswalk, record.values() if outcomes else (), used)
        yield from outcomes

    def _mapped(
        self,
        crosswalk: Crosswalk,
        source: SourceRecord,
        context: ConversionContext | None,
        used: set[Hashable],
    ) -> Iterator[Outcome]:
        self._number += 1
        shape, mapper = self._crosswalks.bound(crosswalk), Mapper(crosswalk, self._source.name, source, used)
        if not mapper.is_wanted():
            self._unwanted[crosswalk] += 1
            return
        identifiers = mapper.identifiers(shape)
        record = mapper.map(shape, self._resource(identifiers, context), self._number)
        if record.origins:
            yield record
        else:
            cause = f"the crosswalk {crosswalk.name} maps nothing in this record"
            yield InputError(self._source.name, cause, source.root.line, place=f"record {self._number}")

    def _resource(self, identifiers: Sequence[str], context: ConversionContext | None) -> str:
        """An IRI among the identifiers; or else that of OAI-PMH, or one made from any identifier."""
        if context and context.resource:
            return context.resource
        iri = next(filter(is_absolute_iri, identifiers), "")
        if context and context.source != self._source.name:
            fallback = context.fallback
        else:
            fallback = record_iri(self._source.base or "", str(self._number))
            iri = iri or (local_iri(identifiers[0], self._source.stem) if identifiers else "")
        if hash(iri) in self._seen:
            self._repeated[iri] += 1
            return fallback
        self._seen.update([hash(iri)] if iri else ())
        return iri or fallback

    def _count_unmapped(
        self, crosswalk: Crosswalk, values: Iterable[tuple[Hashable, str]], used: set[Hashable]
    ) -> None:
        self._unmapped[crosswalk].update([name for value, name in values if value not in used])


def _is_known(element: etree._Element) -> bool:
    return for_element(element) is not None or is_record(element) or split_tag(element)[1] == "mets"
