"""The kernels give the reference's result between any two gamuts, also where a primary is no real colour."""

import colorsys

import numpy as np
import pytest

from kernel_trials import assert_close
from regamut import Mapper, map_image

DISPLAYS = ["rec709", "p3-d65", "p3-dci", "p3-d60", "rec2020", "toy", "Adobe RGB (1998)"]
WORKING = [
    "acescg", "aces2065-1", "DaVinci Wide Gamut", "ARRI Wide Gamut 3", "ARRI Wide Gamut 4", "S-Gamut3",
    "S-Gamut3.Cine", "REDWideGamutRGB", "V-Gamut", "Cinema Gamut", "Blackmagic Wide Gamut",
    "FilmLight E-Gamut",
]  # fmt: skip
# Every tenth degree of hue, so the primaries and their complements are there exactly.
SWEEP = np.array(
    [
        [colorsys.hsv_to_rgb(hue / 36, saturation, value) for hue in range(36)]
        for saturation in (1, 0.875, 0.5, 0.1)
        for value in (1, 0.8, 0.05)
    ],
    np.float32,
)


@pytest.mark.parametrize("display", DISPLAYS)
def test_a_hue_sweep_to_and_from_every_other_gamut(display):
    for other in (*DISPLAYS, *WORKING):
        for source, target in ((display, other), (other, display)):
            for curves in (("gamma2.4", "linear"), ("linear", "gamma2.4")):
                spaces = f"{source}:{curves[0]}", f"{target}:{curves[1]}"
                mapper = Mapper(*spaces)
                assert mapper.device != "reference"
                assert_close(mapper.apply(SWEEP), map_image(SWEEP, *spaces, device="reference"), spaces[1])


@pytest.mark.parametrize("target", WORKING)
def test_blue_stays_blue_in_a_working_space(target):
    blue = map_image(np.full((4, 4, 3), (0.1, 0.1, 0.8), np.float32), "rec709", f"{target}:linear")[0, 0]
    assert blue[2] > 0.35 and blue[2] > 3 * blue[:2].max()
