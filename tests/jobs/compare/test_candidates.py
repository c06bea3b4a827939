import numpy as np
import pytest

from internals import options_of
from regamut.jobs.compare.candidates import Lineup
from regamut.jobs.compare.footage import Footage
from regamut.jobs.input import Input
from regamut.media.still.writer import write_picture
from swatches import swatches, write_gain_lut, write_swatches


@pytest.fixture
def footage(tmp_path):
    return Footage(
        Input.open(write_swatches(tmp_path / "in.png"), None, None, options_of()), "rec709", max_side=64
    )


def test_a_control_goes_to_the_methods_that_have_it_unless_they_carry_their_own(footage):
    lineup = Lineup("BBC, bbc:roll-off=0.9,clip,bbc", (), False, None, None, options_of(roll_off=0.4))
    found = [(each.name, each.settings.get("roll_off")) for each in lineup.candidates(footage)]
    assert found == [("bbc", 0.4), ("bbc:roll-off=0.9", 0.9), ("clip", None)]


def test_all_means_every_method_of_this_direction(footage):
    lineup = Lineup("all", (), False, None, None, options_of(device="reference"))
    names = {each.name for each in lineup.candidates(footage)}
    assert {"vision", "farup2007", "clip"} <= names
    assert "sds" not in names


def test_luts_of_one_name_are_told_apart(footage, tmp_path):
    (tmp_path / "old").mkdir()
    luts = [write_gain_lut(folder / "look.cube") for folder in (tmp_path, tmp_path / "old")]
    candidates = Lineup("none", luts, True, None, None, options_of()).candidates(footage)
    assert [each.name for each in candidates] == ["look.cube (1)", "look.cube (2)"]


def test_a_lut_can_take_and_give_other_spaces_than_the_files(tmp_path):
    light = swatches() ** 2.4
    write_picture(tmp_path / "in.exr", light, "rec2020:linear")
    footage = Footage(Input.open(tmp_path / "in.exr", None, None, options_of()), "rec709", max_side=64)
    lineup = Lineup(
        "none", write_gain_lut(tmp_path / "half.cube", 0.5), False, "rec2020", "rec709", options_of()
    )
    samples = footage.read(1)
    result = lineup.candidates(footage)[0].prepare(samples)(samples[0].signal)
    np.testing.assert_allclose(result, light * 0.5**2.4, atol=1e-4)
