"""Pictures are as the release made them. A failure here is mended in the code, never in golden/."""

import pytest

from release.golden_frames import CASES, assert_as_released

# In single precision a pixel of this reduction can stop a step apart; tests/engine bounds how many do.
STEPPED = "zamir2020-reduce"


@pytest.mark.parametrize("name", [name for name in CASES if name != STEPPED])
def test_a_frame_is_as_released(name, device):
    assert_as_released(CASES[name].render(device), name, device)


def test_the_published_reduction_is_as_released():
    assert_as_released(CASES[STEPPED].render("reference"), STEPPED, "reference")
