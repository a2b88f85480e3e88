"""The ReM3 paper's workload, beside a bare FastAPI handler and Oxigraph: python -m tests.benchmarks.server

It needs Linux, wrk and the package oxigraph. docs/scale.md has the method.
"""

import argparse
import os
import signal
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.server.rows import ROWS, Bench


def main():
    rows = "".join(f"  {name:11}{row.__doc__}\n" for name, row in ROWS.items())
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="rows:\n" + rows, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    option = parser.add_argument
    option("rows", nargs="*", metavar="ROW", help="all, if none is named")
    option("--entries", type=int, default=11_000, help="growth and load take ten times as many too")
    option("--terms", type=int, default=100_000)
    option("--concepts", type=int, default=450_000)
    option("--bulk", type=int, action="append", default=[], metavar="ENTRIES", help="a further size for load")
    option("--seconds", type=int, default=4, help="the length of a round")
    option("--rounds", type=int, default=3)
    option(
        "--work", type=Path, default=Path(tempfile.gettempdir(), "scart-benchmark"), help="where data is kept"
    )
    options = parser.parse_args()
    if unknown := set(options.rows) - set(ROWS):
        parser.error(f"there is no row {unknown.pop()}")
    # The servers are in sessions of their own, and would outlive a run that did not unwind.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    options.work = options.work.absolute()
    print(f"{os.cpu_count()} cores, with a load of {os.getloadavg()[0]:.1f} at the start")
    errors = 0
    for name in options.rows or ROWS:
        print(f"\n{name}: {ROWS[name].__doc__}")
        print(f"{'':38}{'a second':>10}{'median ms':>11}{'95% ms':>9}{'CPU ms':>9}{'errors':>8}", flush=True)
        with Bench(options) as bench:
            for label, found in ROWS[name](bench):
                if not isinstance(found, str):
                    errors += found.errors
                    found = "{:10,.0f}{:11.2f}{:9.2f}{:9.3f}{:8}".format(*found)
                print(f"  {label:36}{found}", flush=True)
    if errors:
        sys.exit(f"{errors} requests failed, so these figures do not count.")


if __name__ == "__main__":
    main()
