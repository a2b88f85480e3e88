import pytest

from tests.helpers.dspace_export import FAULTS, dspace_export, dspace_profile
from tests.helpers.table_files import WAYS, delimited
from vocab.files import Source
from vocab.findings import Verdict
from vocab.records.inputs import RecordReader
from vocab.repair.graphs import graph_records, repair_graph
from vocab.repair.plans import Plan
from vocab.repair.proposals import propose
from vocab.repair.repairer import Repairer
from vocab.repair.survey import Survey
from vocab.repair.tables import RecordTable
from vocab.validation.batch import validate_source

EXPORT = dspace_export(210)


@pytest.fixture(scope="module")
def repairer():
    return Repairer(dspace_profile())


def mend(table):
    steps = [each.step for each in propose(table.plan(), Survey(table.records())) if each.is_likely]
    return steps, table.apply(table.preview(table.plan(steps)))


def test_the_export_has_every_fault_and_is_valid_once_mended(repairer):
    assert set(EXPORT.faults) == set(FAULTS)
    assert validate_source(repairer.validator, Source("a.csv", EXPORT.csv())).verdict is Verdict.INVALID
    assert validate_source(repairer.validator, Source("a.csv", delimited(EXPORT.mended))).findings == []


@pytest.mark.parametrize("way", ["semicolon", "all quoted, old Mac", "UTF-16", "xlsx", "ods"])
def test_it_is_mended_in_the_format_that_it_came_in_and_a_second_run_changes_nothing(repairer, way):
    table = RecordTable(Source("items.csv", WAYS[way](EXPORT.rows)), repairer)
    steps, _ = mend(table)

    again = RecordTable(Source("items.csv", table.to_bytes()), repairer)
    assert [row.cells for row in again.sheets[0].rows] == EXPORT.mended[1:]
    assert way in ("xlsx", "ods") or table.to_bytes() == WAYS[way](EXPORT.mended)
    assert not again.preview(again.plan(steps))
    assert propose(again.plan(), Survey(again.records())) == []


def test_an_edit_is_undone_by_its_inverse(repairer):
    table = RecordTable(Source("items.csv", EXPORT.csv()), repairer)
    redo = table.apply(mend(table)[1])
    assert table.to_bytes() == EXPORT.csv()
    table.apply(redo)
    assert table.to_bytes() == delimited(EXPORT.mended)


def test_the_same_rows_are_mended_as_separate_graphs(repairer):
    def units(rows):
        found = RecordReader(repairer.document).read(Source("items.csv", delimited(rows)))
        return [
            (each.graph, {"resource": each.resource, "shape": each.shape}) for each in found if each.graph
        ]

    faulty = units(EXPORT.rows)
    survey = Survey(record for graph, where in faulty for record in graph_records(repairer, graph, **where))
    # Reading the rows has put the dates that show the order into ISO 8601, so both orders are offered.
    proposals = propose(Plan(repairer), survey)
    plan = Plan(repairer, [e.step for e in proposals if e.is_likely or e.step.action == "day first"])

    mended = [repair_graph(plan, graph, **where).graph for graph, where in faulty]
    assert mended == [graph for graph, _ in units(EXPORT.mended)]
