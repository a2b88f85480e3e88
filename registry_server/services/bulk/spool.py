"""Statements kept on disk, so that those of one record come together whatever their order in a file."""

from __future__ import annotations

import pickle
import sqlite3
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter

from vocab.rdf.graph import Graph
from vocab.rdf.nquads import DEFAULT
from vocab.rdf.terms import Triple, is_blank

_TABLES = """
    PRAGMA cache_size = -65536;
    CREATE TABLE names (name TEXT PRIMARY KEY, runs INTEGER, statements INTEGER) WITHOUT ROWID;
    CREATE TABLE by_graph (name TEXT, triples BLOB);
    CREATE TABLE by_subject (subject TEXT, triples BLOB);
    CREATE TABLE nested (node TEXT PRIMARY KEY) WITHOUT ROWID;
"""


class Spool:
    """A private temporary database, which SQLite deletes when it is closed.

    Blank nodes come out numbered in order, so that a record reads the same every time.
    """

    def __init__(self, largest: int = 0) -> None:
        self._largest = largest
        self._database = sqlite3.connect("")
        self._database.executescript(_TABLES)
        self._run = self._database.execute

    def survey(self, runs: Iterable[tuple[str, int]]) -> None:
        """Take the graph name and the length of each run of statements."""
        self._database.executemany(
            "INSERT INTO names VALUES (?, 1, ?) ON CONFLICT (name) "
            "DO UPDATE SET runs = runs + 1, statements = statements + excluded.statements",
            (run for run in runs if run[0] != DEFAULT),
        )

    def is_whole(self, name: str) -> bool:
        """Whether this graph is one record in one run, and so need not be kept."""
        return self._runs_of_record(name) == 1

    def add(self, name: str, triples: Iterable[Triple]) -> None:
        if self._runs_of_record(name):
            self._run("INSERT INTO by_graph VALUES (?, ?)", (name, pickle.dumps(list(triples))))
            return
        for subject, statements in groupby(triples, itemgetter(0)):
            run = list(statements)
            self._run("INSERT INTO by_subject VALUES (?, ?)", (subject, pickle.dumps(run)))
            self._database.executemany("INSERT OR IGNORE INTO nested VALUES (?)", zip(_blanks(run)))

    def graphs(self) -> Iterator[tuple[str, Graph]]:
        self._run("CREATE INDEX graphs ON by_graph (name)")
        for (name,) in self._run("SELECT name FROM by_graph GROUP BY 1 ORDER BY min(rowid)"):
            graph, runs = Graph(), self._run("SELECT triples FROM by_graph WHERE name = ?", (name,))
            graph.merge(triple for (run,) in runs for triple in pickle.loads(run))
            yield name, graph

    def things(self) -> Iterator[Graph]:
        """Each subject that is not nested in another, with the blank nodes that it leads to."""
        self._run("CREATE INDEX subjects ON by_subject (subject)")
        outermost = (
            "SELECT subject FROM by_subject WHERE subject NOT IN nested GROUP BY 1 ORDER BY min(rowid)"
        )
        for (subject,) in self._run(outermost):
            graph, triples, waiting, seen = Graph(), [], [subject], {subject}
            for node in waiting:
                for (run,) in self._run("SELECT triples FROM by_subject WHERE subject = ?", (node,)):
                    triples += (found := pickle.loads(run))
                    waiting += (nested := [each for each in _blanks(found) if each not in seen])
                    seen.update(nested)
            graph.merge(triples)
            yield graph

    def close(self) -> None:
        self._database.close()

    def _runs_of_record(self, name: str) -> int:
        """0 for the default graph, and for one that is too large to be a record."""
        query = "SELECT runs FROM names WHERE name = ? AND statements <= ?"
        return int(next(self._run(query, (name, self._largest)), [0])[0])


def _blanks(triples: Iterable[Triple]) -> list[str]:
    return list(dict.fromkeys(value for _, _, value in triples if is_blank(value)))
