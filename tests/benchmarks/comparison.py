"""How `diff` grows with the usages of a profile: python -m tests.benchmarks.comparison [USAGES]"""

import sys
import time
from dataclasses import replace

from tests.helpers import schemas
from vocab.comparison import compare
from vocab.model import Agency, Obligation, Shape, Usage

AGENCY = Agency(iri="https://example.org/", label=schemas.text("Example"))


def version(usages, per_shape, *, is_new):
    """In the new one a tenth of the elements are others, and two in seven have another obligation."""
    document = schemas.profile(
        AGENCY,
        *(
            {
                "element": f"{AGENCY.iri}terms/{number + usages * (is_new and number % 10 == 0)}",
                "obligation": Obligation.OPTIONAL if (number + is_new) % 7 else Obligation.MANDATORY,
            }
            for number in range(usages)
        ),
    )
    [first] = document.own(Shape)
    for number, usage in enumerate(document.own(Usage)):
        iri = f"{first.iri}{number // per_shape}"
        shape = replace(first, iri=iri, label=schemas.text(iri), target_classes=(f"{iri}/Class",))
        document.put(shape, replace(usage, shape=iri))
    return document


def seconds(usages, per_shape):
    old, new = (version(usages, per_shape, is_new=each) for each in (False, True))
    start = time.process_time()
    assert compare(old, new).breaking
    return time.process_time() - start


if __name__ == "__main__":
    size = int(sys.argv[1]) if sys.argv[1:] else 300
    for name, per_shape in (("in one shape", size * 10), ("20 to a shape", 20)):
        small, large = min(seconds(size, per_shape) for _ in range(3)), seconds(size * 10, per_shape)
        print(f"{name}: {small:.2f} s for {size:,}; {large / small:.1f} times that for {size * 10:,}")
