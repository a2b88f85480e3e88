import os
from itertools import combinations, pairwise
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from vocab.files import open_source
from vocab.formats.schemas import read_schemas
from vocab.formats.specification.boxes import Box, FieldLine, boxes_of
from vocab.formats.specification.diagram import Diagram, DiagramStyle
from vocab.formats.specification.layout import BOX_WIDTH, Link, box_height, lay_out
from vocab.model import Obligation, Profile


@given(
    st.lists(st.integers(1, 14), min_size=1, max_size=7), st.lists(st.integers(0, 5), max_size=5), st.data()
)
def test_boxes_do_not_overlap_and_no_path_crosses_one(sizes, other_sizes, data):
    lines = {str(index): size for index, size in enumerate(sizes)}
    below = {f"below {index}": size for index, size in enumerate(other_sizes)}
    names = st.sampled_from(list(lines))
    links = [Link(one, lines[one] - 1, other) for one, other in data.draw(st.lists(st.tuples(names, names)))]
    layout, lines = lay_out(lines, links, below), lines | below
    boxes = [(x, y, x + BOX_WIDTH, y + box_height(lines[name])) for name, (x, y) in layout.corners.items()]
    stretches = [(*min(a, b), *max(a, b)) for path in layout.paths.values() for a, b in pairwise(path)]
    for one, other in [*combinations(boxes, 2), *((box, each) for box in boxes for each in stretches)]:
        assert one[2] <= other[0] or other[2] <= one[0] or one[3] <= other[1] or other[3] <= one[1]
    for left, top, right, bottom in boxes + stretches:
        assert 0 <= left <= right <= layout.width
        assert 0 <= top <= bottom <= layout.height


def test_a_shape_that_every_other_links_to_is_named_and_gets_no_arrows():
    def line(owner, target):
        return FieldLine(f"{owner} {target}", "Field", "0..n", Obligation.OPTIONAL, (target,))

    main = [
        Box(name, name, "", (line(name, after), *(line(f"{name}{n}", "Agent") for n in range(5))))
        for name, after in ("AB", "BC", "CA")
    ]
    diagram = Diagram([*main, Box("Agent", "Agent", "", (line("Agent", "Agent"),))])
    assert {(link.source, link.target) for link in diagram.layout.paths} == set(
        map(tuple, ["AB", "BC", "CA"])
    )
    assert (
        etree.fromstring(diagram.svg(DiagramStyle())).xpath("count(//*[local-name()='text'][.='→ Agent'])")
        == 16
    )


@pytest.mark.skipif("SCART_CORPUS" not in os.environ, reason="SCART_CORPUS is not set")
def test_dcat_ap_fits_a_page_with_its_main_classes_joined():
    folder = Path(os.environ["SCART_CORPUS"], "shacl/dcat-ap-3.0.1")
    names = ("shapes.ttl", "range.ttl", "shapes_recommended.ttl")
    document = read_schemas([open_source(folder / name) for name in names]).document
    diagram = Diagram(boxes_of(document, document.own(Profile)))
    joined = {(diagram.boxes[a].classes, diagram.boxes[b].classes) for a, _, b in diagram.layout.paths}
    assert {("dcat:Catalog", "dcat:Dataset"), ("dcat:Dataset", "dcat:Distribution")} <= joined
    assert len(joined) <= 12
    assert diagram.layout.width < 1000
