"""How often a new registry has the wanted term among its first three hits.

python -m tests.benchmarks.search_quality

Only the tuning queries that it misses are named: a held-out query that was studied is held out no more.
"""

import tempfile
from pathlib import Path

from registry_server.catalogue import Catalogue
from tests.helpers.queries import labelled, missed
from tests.helpers.servers import open_registry


def main():
    with tempfile.TemporaryDirectory() as folder, open_registry(Path(folder)) as store:
        for name in ("tuning", "held-out"):
            queries = labelled(name)
            misses = missed(Catalogue.of(store), queries)
            found = len(queries) - len(misses)
            print(f"{name}: {found} of {len(queries)}, {found / len(queries):.0%}")
            if name == "tuning":
                print(*(f"  {query}\n" for query in misses), sep="", end="")


if __name__ == "__main__":
    main()
