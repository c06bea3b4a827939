import numpy as np
import pytest

from regamut import InputError, Mapper, map_image
from regamut.colour.catalogue import colour_science
from regamut.colour.curves import Gamma, Hlg, Pq, Srgb
from regamut.colour.gamuts import GAMUTS, rgb_matrix
from regamut.colour.spaces import parse_space
from scenes import clouds, flat

THEIR_NAMES = {
    "rec709": "ITU-R BT.709",
    "rec2020": "ITU-R BT.2020",
    "p3-d65": "P3-D65",
    "p3-dci": "DCI-P3",
    "dcdm": "DCDM XYZ",
    "srgb": "sRGB",
    "display-p3": "Display P3",
    "acescg": "ACEScg",
    "aces2065-1": "ACES2065-1",
}


@pytest.mark.parametrize("name", THEIR_NAMES)
def test_gamuts_are_those_of_colour_science(name):
    theirs = colour_science().RGB_COLOURSPACES[THEIR_NAMES[name]]
    np.testing.assert_allclose(
        GAMUTS[name].numbers, [*np.ravel(theirs.primaries), *theirs.whitepoint], atol=1e-9
    )


def test_adaptation_is_that_of_colour_science():
    science = colour_science()
    expected = science.matrix_RGB_to_RGB("ACEScg", "ITU-R BT.2020", "Bradford")
    np.testing.assert_allclose(rgb_matrix(GAMUTS["acescg"], GAMUTS["rec2020"]), expected, atol=1e-9)


def test_curves_are_those_of_colour_science():
    models, signal = colour_science().models, 0.02 + 0.9 * clouds(16, 16).astype(float)
    for curve, expected in [
        (Srgb(), models.eotf_sRGB(signal)),
        (Gamma(2.4), models.eotf_BT1886(signal)),
        (Pq(), models.eotf_ST2084(signal) / 203),
        (Hlg(), models.eotf_BT2100_HLG(signal) / 203),
        (parse_space("dcdm").curve, models.eotf_DCDM(signal) / 48),
    ]:
        np.testing.assert_allclose(curve.decode(signal), expected, rtol=1e-6)
        np.testing.assert_allclose(curve.encode(expected), signal, atol=1e-6)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("Rec.709", "rec709:gamma2.4"),
        ("BT709:Linear", "rec709:linear"),
        ("P3D65", "p3-d65:gamma2.6"),
        ("bt.2020:PQ", "rec2020:pq"),
        ("Display P3", "display-p3:srgb"),
        ("ACEScg", "acescg:linear"),
    ],
)
def test_spellings(written, meant):
    assert str(parse_space(written)) == meant


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("p3", "p3-d65, p3-dci"),
        ("rec790", "did you mean 'rec709'"),
        ("rec709:log", "unknown curve"),
        ("rec709:gamma9", "gamma1 to gamma4"),
        (".64,.33,.3,.6,.15,.06,.3127,.329", "need a curve"),
        (".64,.33,.3,.6:linear", "eight"),
        (".64,.33,.3,.6,.15,.06,.9,.05:linear", "white point inside"),
        (".64,.33,.3,.6,.15,.06,nan,.3:linear", "eight"),
    ],
)
def test_bad_spaces_are_explained(written, message):
    with pytest.raises(InputError, match=message):
        parse_space(written)


@pytest.mark.parametrize(
    ("source", "target", "options", "direction"),
    [
        ("rec709", "p3-d65", {}, "extend"),
        ("p3-d65", "rec2020", {}, "extend"),
        ("rec709", ".64,.33,.3,.6,.15,.06,.3127,.329:srgb", {}, "none"),
        ("Adobe RGB (1998)", "p3-d65", {}, "reduce"),
        ("p3-d65", "Adobe RGB (1998)", {}, "reduce"),
        ("rec2020", "p3-d65", {"source_gamut": "p3-d65"}, "none"),
        ("rec2020", "rec2020", {"target_gamut": "p3-d65"}, "reduce"),
    ],
)
def test_the_direction_follows_from_the_gamuts(source, target, options, direction):
    assert Mapper(source, target, device="reference", **options).direction == direction


def test_equal_gamuts_give_a_plain_conversion():
    frame = clouds(32, 16)
    np.testing.assert_allclose(map_image(frame, "rec709", "srgb"), Srgb().encode(frame**2.4), atol=1e-5)


def test_a_result_stays_within_the_gamut_inside_its_container():
    mapped = map_image(clouds(64, 32), "rec2020", "rec2020:linear", target_gamut="rec709")
    assert (mapped @ rgb_matrix(GAMUTS["rec2020"], GAMUTS["rec709"]).T).min() > -1e-6


@pytest.mark.parametrize("method", ["vision", "clip"])
@pytest.mark.parametrize(
    ("adapt", "white", "words"),
    [(True, [1, 1, 1], "Bradford"), (False, [0.886, 1.049, 0.855], "not adapted")],
)
def test_dci_white_is_adapted_unless_told(method, adapt, white, words):
    mapper = Mapper("p3-dci", "rec709:linear", adapt=adapt, method=method)
    np.testing.assert_allclose(mapper.apply(flat([1, 1, 1]))[0, 0], white, atol=1e-3)
    assert words in " ".join(mapper.describe())
