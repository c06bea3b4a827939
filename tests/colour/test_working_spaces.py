"""What may and may not happen to colours in a camera's or a working space."""

import colorsys

import numpy as np
import pytest

from regamut import Mapper, PixelFaults, bake
from regamut.colour.catalogue import colour_science
from regamut.colour.gamuts import GAMUTS, xyz_d65_matrix
from regamut.colour.spaces import parse_space
from regamut.luts.formats.reading import read_lut

HUES = np.array([[colorsys.hsv_to_rgb(h / 72, s, 0.8) for h in range(72)] for s in (1, 0.9, 0.7)], np.float32)
WORKING = [name for name, gamut in GAMUTS.items() if parse_space(name).is_working]
TIMELINES = ["acescg:acescct", "dwg:davinci-intermediate"]


@pytest.mark.parametrize("method", ["vision", "zamir2020", "sds"])
@pytest.mark.parametrize("source", ["rec709", "p3-d65"])
def test_extension_makes_only_colours_that_exist(source, method):
    from scipy.spatial import ConvexHull

    locus = colour_science().MSDS_CMFS["CIE 1931 2 Degree Standard Observer"].values
    edges = ConvexHull(locus[:, :2] / locus.sum(axis=1, keepdims=True)).equations
    for target in WORKING:
        if Mapper(source, target, method="clip", device="reference").direction == "reduce":
            continue
        result = Mapper(
            source, f"{target}:linear", method=method, **({"strength": 2} if method == "vision" else {})
        )
        xyz = result.apply(HUES) @ xyz_d65_matrix(GAMUTS[target]).T
        xy = xyz[..., :2] / xyz.sum(axis=-1, keepdims=True)
        assert (xy @ edges[:, :2].T + edges[:, 2]).max() < 1e-3, target


def test_the_run_says_that_clip_only_converts():
    assert "as far as rec2020, and method='clip' only converts" in " ".join(
        Mapper("rec709", "acescg").describe()
    )
    for mapper in (Mapper("rec709", "acescg", method="clip"), Mapper("rec709", "rec2020")):
        assert "only converts" not in " ".join(mapper.describe())


@pytest.mark.parametrize("spaces", [("acescg", "aces2065-1"), ("rec2020", "acescg"), ("ACEScct", "acescg")])
def test_with_no_real_colours_to_add_it_is_a_plain_conversion(spaces):
    assert Mapper(*spaces, device="reference").direction == "none"


def test_naming_a_working_spaces_own_gamut_keeps_to_it():
    for named, direction in ((None, "none"), ("acescg", "reduce")):
        mapper = Mapper("ACEScct", "ACEScct", target_gamut=named, device="reference")
        assert mapper.direction == Mapper(**mapper.options, device="reference").direction == direction


@pytest.mark.parametrize("device", [None, "reference"])
@pytest.mark.parametrize("space", [*TIMELINES, "acescg", "sgamut3:slog3"])
def test_a_plain_conversion_keeps_noise_below_black(space, device):
    light = np.array([[[-0.004, -0.002, 0.001], [300, 200, 250]]])
    signal = parse_space(space).curve.encode(light).astype(np.float32)
    result = Mapper(space, space, method="clip", device=device).apply(signal, faults=PixelFaults())
    np.testing.assert_allclose(result, signal, rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("space", TIMELINES)
def test_a_lut_takes_and_gives_the_timelines_codes(tmp_path, space):
    bake(None, tmp_path / "a.cube", space, space, target_gamut="p3-d65", size=17)
    greys = np.linspace(0, 1, 65)[:, None].repeat(3, axis=1)
    np.testing.assert_allclose(read_lut(tmp_path / "a.cube").map_colours(greys), greys, atol=1e-4)
