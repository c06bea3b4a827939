import numpy as np
import pytest

from regamut.colour.gamuts import GAMUTS
from regamut.pages.plots import Cloud, chromaticity_diagram, figure_png, interval_plot, new_figure


def test_the_diagram_puts_primaries_and_colours_at_their_chromaticities():
    axes = new_figure(3, 3).subplots()
    white, black, broken = GAMUTS["rec709"].to_xyz.sum(axis=1), np.zeros(3), np.full(3, np.nan)
    chromaticity_diagram(axes, [GAMUTS["rec709"]], [Cloud(np.array([white, black, broken]))])
    assert axes.lines[0].get_xydata()[0] == pytest.approx([0.4507, 0.5229], abs=1e-4)
    cloud = axes.images[-1]
    ((row, column),) = np.argwhere(cloud.get_array()[..., 3])
    left, right, bottom, top = cloud.get_extent()
    across, up = (np.array([column, row]) + 0.5) / len(cloud.get_array())
    assert cloud.origin == "lower"
    assert [left + across * (right - left), bottom + up * (top - bottom)] == pytest.approx(
        [0.1978, 0.4683], abs=2e-3
    )


@pytest.mark.filterwarnings("error")
def test_names_are_drawn_as_text_and_an_empty_cloud_is_no_fault():
    figure = new_figure(6, 3)
    left, right = figure.subplots(1, 2)
    chromaticity_diagram(left, [], [Cloud(np.zeros((4, 4, 3)), r"$\broken{$")])
    interval_plot(right, [r"$\broken{$", "色"], np.array([1.0, -1]), np.ones(2), "score")
    assert figure_png(figure, dpi=40).startswith(b"\x89PNG")
