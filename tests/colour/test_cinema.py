"""X'Y'Z' and XYZ carry absolute colours."""

import numpy as np
import pytest

from regamut import InputError, Mapper, ShotAnalysis, map_image
from regamut.colour.cinema import likelier_gamut
from regamut.colour.gamuts import GAMUTS
from regamut.media.still.writer import write_picture
from scenes import clouds

GREYS = np.array([[[1.0] * 3, [0.5] * 3]], np.float32)
D65_CODES = [[3883, 3960, 4092], [2048, 2088, 2158]]
DEVICES = pytest.mark.parametrize("device", [None, "reference"])


def codes(signal, top=4095):
    return np.rint(signal[0] * top).tolist()


@DEVICES
@pytest.mark.parametrize("options", [{}, {"adapt": False}, {"method": "clip"}, {"target_gamut": "p3-d65"}])
def test_a_d65_master_keeps_its_white(device, options):
    assert codes(map_image(GREYS, "rec709", "dcdm", device=device, **options)) == D65_CODES


@pytest.mark.parametrize(("source", "options"), [("p3-dci", {}), ("p3-d65", {"target_gamut": "p3-dci"})])
def test_the_dci_white_is_kept_or_asked_for(source, options):
    assert codes(map_image(GREYS, source, "dcdm", **options))[0] == [3794, 3960, 3890]


@DEVICES
@pytest.mark.parametrize("master", ["p3-d65", "p3-dci", "p3-d60"])
def test_a_dcdm_comes_back_and_passes_through_unchanged(device, master):
    picture = np.concatenate([GREYS, clouds(2, 30)])
    dcdm = map_image(picture, master, "dcdm", device=device)
    np.testing.assert_allclose(map_image(dcdm, "dcdm", "dcdm", device=device), dcdm, atol=2e-5)
    np.testing.assert_allclose(map_image(dcdm, "dcdm", master, device=device) ** 2.6, picture**2.6, atol=2e-5)


def test_a_d65_dcdm_is_neutral_in_rec709():
    back = map_image(np.array([D65_CODES], np.float32) / 4095, "dcdm", "rec709")
    np.testing.assert_allclose(back, GREYS, atol=1 / 1023)


def test_the_run_says_which_white_was_taken():
    said = " ".join(Mapper("dcdm", "rec709").describe())
    assert "that of p3-d65 is taken" in said and "source_gamut='p3-dci'" in said
    assert "is taken" not in " ".join(Mapper("dcdm", "rec709", source_gamut="p3-dci").describe())


@pytest.mark.parametrize(
    ("master", "target", "words", "advice"),
    [
        ("p3-dci", "rec709", (), "--from-gamut p3-dci to keep"),
        ("p3-d60", "rec709", (), "--from-gamut p3-d60 to keep"),
        ("p3-d65", "p3-dci", (), "--from-gamut p3-d65 to keep"),
        ("p3-d65", "rec709", (), None),
        ("p3-dci", "dcdm", (), None),
        ("p3-dci", "rec709", ("--from-gamut", "p3-dci"), None),
    ],
)
def test_a_picture_that_contradicts_the_white_is_warned_of(tmp_path, cli, master, target, words, advice):
    picture = 0.7 * clouds(64, 32)
    picture[:4] = np.linspace(0, 0.7, 64)[:, None]
    out = np.empty(picture.shape, np.uint16)
    write_picture(tmp_path / "in.tif", Mapper(master, "dcdm").apply(picture, out=out), "dcdm")
    status, _, said = cli("map", tmp_path / "in.tif", tmp_path / "out.tif", "--to", target, *words)
    assert status == 0 and (advice in said if advice else "warning" not in said)


def test_a_fringe_of_subsampled_chroma_does_not_outweigh_the_greys():
    d65, d60 = (GAMUTS[name].to_xyz.sum(axis=1) for name in ("p3-d65", "p3-d60"))
    assert likelier_gamut(np.array([0.9 * d65] * 99 + [d60]), GAMUTS["p3-d65"]) is None
    assert likelier_gamut(np.array([[0.4, 0.3, 0.1]] * 99 + [d60]), GAMUTS["p3-d65"]) == GAMUTS["p3-d60"]


@pytest.mark.parametrize("spaces", [("dcdm", "rec709"), ("rec709", "dcdm"), ("dcdm", "dcdm")])
def test_an_analysis_of_the_first_release_still_loads(spaces):
    """That release took every DCDM to hold p3-dci, and stored that."""
    named = {
        f"{side}_gamut": "p3-dci"
        for side, space in zip(("source", "target"), spaces, strict=True)
        if space == "dcdm"
    }
    frame = clouds(16, 8)
    shot = ShotAnalysis.from_dict(Mapper(*spaces, **named).analyse_shot([frame]).to_dict())
    assert Mapper(*spaces).apply(frame, shot).shape == frame.shape
    with pytest.raises(InputError, match="other settings"):
        Mapper(*spaces, **dict.fromkeys(named, "p3-d65")).apply(frame, shot)


@DEVICES
@pytest.mark.parametrize("source", ["lin_ciexyzd65_scene", "dcdm:linear"])
def test_d65_grey_in_xyz_is_grey(device, source):
    grey = np.full((2, 2, 3), 0.18 * np.array([0.3127, 0.3290, 0.3583]) / 0.3290, np.float32)
    np.testing.assert_allclose(map_image(grey, source, "rec709:linear", device=device), 0.18, atol=1e-5)
    np.testing.assert_allclose(
        map_image(grey * 0 + 0.18, "rec709:linear", source, device=device), grey, atol=1e-5
    )


def test_scene_xyz_is_adapted_to_the_aces_white():
    white = np.full((2, 2, 3), np.array([0.3127, 0.3290, 0.3583]) / 0.3290, np.float32)
    np.testing.assert_allclose(map_image(white, "xyz", "acescg"), 1, atol=1e-5)
