"""The manual's tables say what the registry of methods and the table of scores hold."""

from pathlib import Path

from regamut.methods.controls import Slider
from regamut.methods.registry import METHODS
from regamut.metrics.scores import SCORES


def first_table(page, heading, columns):
    text = (Path(__file__).parents[1] / "docs" / page).read_text(encoding="utf-8")
    blocks = text.partition(f"# {heading}\n")[2].split("\n\n")
    rows = next(block for block in blocks if block.lstrip().startswith("|")).strip().splitlines()[2:]
    return [[cell.strip(" `") for cell in row.split("|")[1 : columns + 1]] for row in rows]


def test_the_table_of_methods_is_the_registry():
    expected = [
        [name, ", ".join(filter(method.supports, ("extend", "reduce")))] for name, method in METHODS.items()
    ]
    assert first_table("other-methods.md", "Methods", 2) == expected


def control_row(control):
    flag = "--" + control.name.replace("_", "-")
    if isinstance(control, Slider):
        return [flag, f"{control.lowest:g} to {control.highest:g}", f"{control.default:g}"]
    return [flag, ", ".join(control.choices), control.default]


def test_the_table_of_visions_controls_is_the_registry():
    assert first_table("method.md", "Controls", 3) == list(map(control_row, METHODS["vision"].controls))


def test_the_table_of_metrics_is_the_table_of_scores():
    expected = [
        [name, score.label, f"{score.ideal or 0:g}" if score.lower_is_better else "highest"]
        for name, score in SCORES.items()
    ]
    assert first_table("metrics.md", "Metrics", 3) == expected
