"""Nested shapes in standard SHACL, such that a nested warning stays a warning.

`sh:node` fails on any finding inside. So each nested shape gets a twin for each severity, holding only the
rules that are at least so grave. SHACL leaves recursion undefined, so shapes that nest each other in a cycle
are reached by paths such as `(author/wrote)*` instead.
"""

from __future__ import annotations

from collections.abc import Mapping

from vocab.model import Severity, Usage
from vocab.model.mapping import SEVERITIES
from vocab.model.minting import child_iri
from vocab.rdf.namespaces import RDF, SH
from vocab.shacl.compiler import Compiler
from vocab.shacl.structure import TARGETS

#: A property, or an operator with its operands.
Path = str | tuple[str, tuple["Path", ...]]
_SEQUENCE = "sequence"
_LARGEST_CYCLE = 4
_GRAVITY = {iri: severity for severity, iri in SEVERITIES.items()}


class SeverityTwins:
    """Adds the twins of nested shapes to a compiler's graph, as they are asked for."""

    def __init__(self, compiler: Compiler) -> None:
        self._compiler, self._graph = compiler, compiler.graph
        self._own_rules = {
            shape: {predicate: list(values) for predicate, values in self._graph.properties(shape).items()}
            for shape in compiler.shapes
        }
        used = {self._severity(shape) for shape in self._graph.subjects(SH.severity)}
        self.severities = [each for each in Severity if each in used or each is Severity.ERROR]

    def choice(self, usage: Usage, severity: Severity) -> str:
        return self._text_or([self._twin(shape, severity) for shape in self._compiler.nested_in(usage)])

    def _text_or(self, shapes: list[str]) -> str:
        return self._graph.add_list([self._graph.add_blank({SH.nodeKind: SH.Literal}), *shapes])

    def _severity(self, shape: object) -> Severity:
        stated = self._graph.value(shape, SH.severity) if isinstance(shape, str) else None
        return _GRAVITY.get(str(stated), Severity.ERROR)

    def _links(self, shape: str, severity: Severity) -> list[Usage]:
        usages = filter(self._compiler.nested_in, self._compiler.usages[shape])
        return [usage for usage in usages if usage.severity.at_least(severity)]

    def _twin(self, shape: str, severity: Severity) -> str:
        """A shape that fails if `shape`, or any that it nests, has a finding at least so grave."""
        graph, cycle = self._graph, self._cycle(shape, severity)
        if not cycle:
            return self._part(shape, severity, set())
        iri = child_iri(shape, f"_{severity}s-throughout")
        if not graph.properties(iri):
            graph.add(iri, RDF.type, SH.NodeShape)
            graph.add(iri, SH.node, self._part(shape, severity, cycle))
            for member, path in self._paths(shape, cycle, severity).items():
                choice = self._text_or([self._part(member, severity, cycle)])
                graph.add(iri, SH.property, graph.add_blank({SH.path: self._write(path), SH["or"]: choice}))
        return iri

    def _part(self, shape: str, severity: Severity, cycle: set[str]) -> str:
        """The twin of a shape, less its links to the other members of its cycle."""
        graph, iri = self._graph, child_iri(shape, f"_{severity}s")
        if graph.properties(iri):
            return iri
        graph.add(iri, RDF.type, SH.NodeShape)
        rules = self._own_rules[shape]
        is_grave = self._severity(shape).at_least(severity)
        for predicate, values in rules.items():
            if is_grave and predicate in SH and predicate not in (*TARGETS, SH.property, SH.order):
                graph.update((iri, predicate, value) for value in values)
        for rule in rules.get(SH.property, ()):
            if self._severity(rule).at_least(severity):
                graph.add(iri, SH.property, rule)
            elif SH.closed in rules:
                graph.add(iri, SH.property, graph.add_blank({SH.path: graph.value(rule, SH.path) or ""}))
        for usage in self._links(shape, severity):
            if not cycle.issuperset(self._compiler.nested_in(usage)):
                link = {SH.path: self._write(self._step(usage)), SH["or"]: self.choice(usage, severity)}
                graph.add(iri, SH.property, graph.add_blank(link))
        return iri

    def _cycle(self, shape: str, severity: Severity) -> set[str]:
        """The shapes on a cycle with `shape`, if paths can stand for it."""
        cycle = {each for each in self._reach(shape, severity) if shape in self._reach(each, severity)}
        choices = [self._compiler.nested_in(usage) for each in cycle for usage in self._links(each, severity)]
        if len(cycle) > _LARGEST_CYCLE or any(len(each) > 1 and cycle.intersection(each) for each in choices):
            self._compiler.notes.append(
                "Some shapes nest each other in a cycle that only recursive SHACL can state. "
                "Validators differ in how deep they follow it."
            )
            return set()
        return cycle

    def _reach(self, shape: str, severity: Severity) -> set[str]:
        reached: set[str] = set()
        waiting = [shape]
        for each in waiting:
            for usage in self._links(each, severity):
                fresh = set(self._compiler.nested_in(usage)) - reached
                reached |= fresh
                waiting += fresh
        return reached

    def _paths(self, start: str, cycle: set[str], severity: Severity) -> Mapping[str, Path]:
        """For each member of a cycle, every way to it from `start`: Kleene's algorithm."""
        members = sorted(cycle)
        ways: dict[tuple[str, str], Path] = {}
        for shape in members:
            for usage in self._links(shape, severity):
                if (inner := self._compiler.nested_in(usage)[0]) in cycle:
                    ways[shape, inner] = _either(ways.get((shape, inner)), self._step(usage))
        for via in members:
            before = dict(ways)
            loop: tuple[Path, ...] = (
                ((SH.zeroOrMorePath, (before[via, via],)),) if (via, via) in before else ()
            )
            for one in members:
                for other in members:
                    if (one, via) not in before or (via, other) not in before:
                        continue
                    if one == other == via:
                        ways[via, via] = SH.oneOrMorePath, (before[via, via],)
                    elif via in (one, other):
                        step = before[one, other]
                        ways[one, other] = _sequence(*loop, step) if one == via else _sequence(step, *loop)
                    else:
                        through = _sequence(before[one, via], *loop, before[via, other])
                        ways[one, other] = _either(before.get((one, other)), through)
        return {member: ways[start, member] for member in members}

    def _step(self, usage: Usage) -> Path:
        first, *others = self._compiler.properties_of(usage)
        return (SH.alternativePath, (first, *others)) if others else first

    def _write(self, path: Path) -> str:
        if isinstance(path, str):
            return path
        operator, operands = path[0], [self._write(operand) for operand in path[1]]
        if operator == _SEQUENCE:
            return self._graph.add_list(operands)
        is_choice = operator == SH.alternativePath
        return self._graph.add_blank({operator: self._graph.add_list(operands) if is_choice else operands[0]})


def _either(one: Path | None, other: Path) -> Path:
    return other if one is None else (SH.alternativePath, (one, other))


def _sequence(*steps: Path) -> Path:
    return steps[0] if len(steps) == 1 else (_SEQUENCE, steps)
