"""Times each stage of repairing a DSpace export: python -m tests.benchmarks.repair [ROWS]"""

import resource
import sys
import time

from tests.helpers.dspace_export import dspace_export, dspace_profile
from tests.helpers.table_files import delimited
from vocab.files import Source
from vocab.repair.proposals import propose
from vocab.repair.repairer import Repairer
from vocab.repair.survey import Survey
from vocab.repair.tables import RecordTable


def timed(stage, work):
    start = time.process_time()
    result = work()
    print(f"{stage:<10}{time.process_time() - start:6.2f} CPU s")
    return result


def main(rows):
    export = dspace_export(rows)
    source, mended = Source("items.csv", export.csv()), delimited(export.mended)
    del export
    table = timed("open", lambda: RecordTable(source, Repairer(dspace_profile())))
    survey = timed("survey", lambda: Survey(table.records()))
    proposals = timed("propose", lambda: propose(table.plan(), survey))
    edit = timed("repair", lambda: table.preview(table.plan(e.step for e in proposals if e.is_likely)))
    table.apply(edit)
    assert timed("write", table.to_bytes) == mended
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    print(f"{len(edit.corrections):,} repairs in {rows:,} rows; {peak} MB at the peak")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100_000)
