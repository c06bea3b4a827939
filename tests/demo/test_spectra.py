import pytest

from regamut.colour.gamuts import GAMUTS
from regamut.jobs.demo.spectra import lamp_colours, pigment


def test_the_white_led_is_neutral_and_lights_the_chart_as_daylight_nearly_does():
    lamp, pigments = lamp_colours(None)
    assert lamp == pytest.approx([1, 1, 1], abs=1e-5)
    assert pigments[pigment("neutral 5 (.70 D)")] == pytest.approx([10**-0.7] * 3, abs=0.015)


def test_a_red_led_lies_near_the_red_of_bt2020():
    xyz = GAMUTS["rec2020"].to_xyz @ lamp_colours(630)[0]
    assert xyz[:2] / xyz.sum() == pytest.approx(GAMUTS["rec2020"].primaries[0], abs=0.02)
