import math

from regamut.pages.columns import Column


def test_a_perfect_figure_is_best_and_an_undefined_one_is_a_dash():
    cells = Column("psnr", "PSNR", "", lambda value: -value).cells([31.25, math.inf, math.nan])
    assert [(cell.text, cell.rank, cell.best) for cell in cells] == [
        ("31.2", "-31.25", False),
        ("∞", "-Infinity", True),
        ("–", "NaN", False),
    ]


def test_nothing_is_best_in_a_tie_or_where_no_way_is_better():
    assert not any(cell.best for cell in Column("", "", "", abs).cells([1.0, -1.0]))
    assert not any(cell.best for cell in Column("", "", "").cells([1.0, 2.0]))
