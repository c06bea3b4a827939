"""Imports point down the table of docs/architecture.md, and never in a circle."""

import re
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="grimp does not load under Wine")
PAGE = Path(__file__).parents[1] / "docs" / "architecture.md"


@pytest.fixture(scope="module")
def graph():
    """Late and typing-only imports count."""
    import grimp

    return grimp.build_graph("regamut", cache_dir=None)


def layers():
    table = PAGE.read_text(encoding="utf-8").partition("| In the package |")[2].partition("\n\n")[0]
    return [set(re.findall(r"`(\w+)", row.split("|")[1])) for row in table.splitlines()[2:]]


def test_the_table_names_every_part(graph):
    parts = {name.removeprefix("regamut.") for name in graph.find_children("regamut")}
    assert set().union(*layers()) == parts - {"__main__"}


def test_imports_point_down_the_table(graph):
    depth = {part: place for place, row in enumerate(layers()) for part in row}
    wrong = [
        (module, imported)
        for module in graph.modules - {"regamut", "regamut.__main__"}
        for imported in graph.find_modules_directly_imported_by(module)
        if part_of(module) != part_of(imported) and depth[part_of(module)] >= depth.get(part_of(imported), -1)
    ]
    assert not wrong


def test_no_imports_form_a_circle(graph):
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports)


def part_of(module):
    return module.removeprefix("regamut.").partition(".")[0]
