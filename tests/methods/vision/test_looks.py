"""What a colourist would notice in one frame."""

import numpy as np
import pytest

from internals import transform_of
from regamut import Mapper, map_image
from regamut.colour import perceptual
from regamut.colour.catalogue import colour_science
from regamut.colour.gamuts import GAMUTS, xyz_d65_matrix
from regamut.methods.registry import METHODS
from scenes import EXTEND, REDUCE, clouds, flat, hues, light, linear, oklab, xyz

PAIRS = [
    EXTEND,
    ("rec709", "p3-d65"),
    ("p3-d65", "rec2020"),
    REDUCE,
    ("p3-d65", "rec709"),
    ("rec2020", "p3-d65"),
]
every_pair = pytest.mark.parametrize("spaces", PAIRS, ids="-".join)
both_ways = pytest.mark.parametrize("spaces", [EXTEND, REDUCE], ids=["extend", "reduce"])
CONTROLS = METHODS["vision"].controls
ACTS_IN = {"reach": [EXTEND], "hold_hue": [REDUCE], "shading": []}  # the others act in both SDR directions


def ramps():
    """Signals of 1024 steps: round the hues, and from grey to each of twelve hues."""
    steps = np.linspace(0, 1, 1024)
    for value in (0.4, 0.75, 1.0):
        for saturation in (0.4, 0.7, 1.0):
            yield f"hues at {saturation}, {value}", value * (1 - saturation * (1 - hues(steps)))
        for hue in range(12):
            yield f"towards {hue}/12 at {value}", value * (1 - steps[:, None] * (1 - hues(hue / 12)))


@every_pair
def test_ramps_have_no_band(spaces):
    mapper, steepness = Mapper(*spaces), {}
    for name, ramp in ramps():
        mapped = mapper.apply(np.tile(ramp.astype(np.float32), (64, 1, 1)))[32]
        before, after = (
            np.linalg.norm(np.diff(oklab(signal, space), axis=0), axis=-1).max()
            for signal, space in zip((ramp, mapped), spaces, strict=True)
        )
        steepness[name] = round(after / before, 2)
    assert {name: ratio for name, ratio in steepness.items() if ratio > 1.5} == {}


@every_pair
def test_a_ramp_to_white_does_not_darken(spaces):
    steps = np.linspace(1, 0, 256)[:, None, None]
    ramps = 1 - steps * (1 - hues(np.arange(72) / 72))
    lightness = oklab(transform_of(*spaces).map_colours(ramps.reshape(-1, 3)), spaces[1])[:, 0].reshape(
        256, 72
    )
    assert (np.maximum.accumulate(lightness) - lightness).max() < 0.01  # half a just noticeable difference


@both_ways
@pytest.mark.parametrize("grey", [0.0, 0.5, 1.0])
def test_no_halo_at_an_edge_with_grey(spaces, grey):
    mapper = Mapper(*spaces)
    for hue in range(6):
        for purity in (0.6, 1.0):
            frame = flat([grey] * 3, 512, 128)
            frame[:, :256] = 0.8 * (1 - purity * (1 - hues(hue / 6)))
            row = oklab(mapper.apply(frame)[64], spaces[1])
            # A fifth of a just noticeable difference, about 0.02 in Oklab.
            assert np.linalg.norm(row[:256] - row[128], axis=-1).max() < 0.004
            np.testing.assert_allclose(row[256:], oklab(frame[64, 256:], spaces[0]), atol=1e-4)


@every_pair
def test_greys_stay_grey_beside_colour(spaces):
    frame = clouds(256, 96)
    frame[40:50] = np.linspace(0, 1, 256)[:, None]
    mapped = Mapper(*spaces, strength=2, detail=2, protection=0).apply(frame)[40:50]
    np.testing.assert_allclose(mapped, map_image(frame[40:50], *spaces, method="clip"), atol=0.5 / 4095)


@both_ways
def test_dark_noise_is_not_amplified(spaces):
    frame = clouds(256, 128)
    frame[:, 128:] = np.abs(np.random.default_rng(1).normal(0.03, 0.02, (128, 128, 3)))
    before, after = (
        oklab(signal[:, 128:], space).std(axis=(0, 1))
        for signal, space in zip((frame, map_image(frame, *spaces)), spaces, strict=True)
    )
    assert (after <= 1.02 * before).all()


def test_a_frame_well_inside_the_target_is_only_converted():
    frame = map_image(0.3 + 0.5 * clouds(200, 100), *EXTEND, method="clip")
    np.testing.assert_allclose(map_image(frame, *REDUCE), map_image(frame, *REDUCE, method="clip"), atol=2e-5)


def test_extension_at_strength_zero_is_only_a_conversion():
    frame = clouds(200, 100)
    plain = map_image(frame, *EXTEND, method="clip")
    np.testing.assert_allclose(map_image(frame, *EXTEND, strength=0), plain, atol=2e-6)


def test_p3_yellow_stays_yellow():
    red, green, blue = map_image(flat([1, 1, 0]), "p3-d65", "rec709:linear")[4, 4]
    assert min(red, green) > 0.9 and blue < 0.03 and abs(red - green) < 0.02


def test_rec2020_blue_stays_blue():
    """It goes to BT.709's blue: no red makes it purple, and no green, to hold a hue angle, makes it dull."""
    blue, mapped = [0, 0, 1], map_image(flat([0, 0, 1]), *REDUCE)[4, 4]
    assert light(mapped, "rec709")[:2].max() < 0.005
    assert np.hypot(*oklab(mapped, "rec709")[1:]) > 0.7 * np.hypot(*oklab(blue, "rec2020")[1:])


@pytest.mark.parametrize("target", ["p3-d65", "rec2020"])
def test_a_charts_skin_patches_hardly_move(target):
    science = colour_science()
    chart = science.CCS_COLOURCHECKERS["ColorChecker24 - After November 2014"]
    to_d65 = science.adaptation.matrix_chromatic_adaptation_VonKries(
        science.xy_to_XYZ(chart.illuminant), science.xy_to_XYZ(GAMUTS["rec709"].white), "Bradford"
    )
    patches = science.xyY_to_XYZ(list(chart.data.values())) @ to_d65.T
    rgb = np.clip(patches @ np.linalg.inv(xyz_d65_matrix(GAMUTS["rec709"])).T, 0, 1).reshape(4, 6, 3)
    mapped = map_image(rgb.repeat(32, 0).repeat(32, 1), "rec709:linear", target)[16::32, 16::32]
    moved = science.delta_E(
        perceptual.cielab(xyz(rgb, "rec709:linear")), perceptual.cielab(xyz(mapped, target)), "CIE 2000"
    )
    assert moved[0, :2].max() <= 1 < moved[2].max()


def test_extension_raises_saturation_and_reduction_lowers_it():
    def purity(rgb):
        return 1 - rgb.min(axis=-1) / np.maximum(rgb.max(axis=-1), 1e-9)

    for seed in range(4):
        frame = light(0.05 + 0.95 * clouds(96, 64, seed=seed), "rec709")
        extended, plain = (map_image(frame, *linear(EXTEND), method=m) for m in ("vision", "clip"))
        assert (purity(extended) >= purity(plain) - 1e-4).all() and (purity(extended) > purity(plain)).any()
        reduced = map_image(frame, *linear(REDUCE))
        unbounded = frame @ transform_of(*REDUCE).conversion.matrix.T
        assert (purity(reduced) <= purity(unbounded) + 1e-4).all()


@pytest.mark.parametrize(
    ("spaces", "control"),
    [(spaces, c) for c in CONTROLS for spaces in ACTS_IN.get(c.name, (EXTEND, REDUCE))],
    ids=lambda value: getattr(value, "name", None) or "-".join(value),
)
def test_each_control_acts_and_is_continuous(spaces, control):
    frame = clouds(160, 48)
    values = np.linspace(control.lowest, control.highest, 65)
    results = np.array(
        [map_image(frame, spaces[0], f"{spaces[1]}:linear", **{control.name: v}) for v in values]
    )
    whole = np.abs(results - results[0]).max()
    assert whole > 0.002
    assert np.abs(np.diff(results, axis=0)).max() < whole / 8


def test_reduction_ends_in_gamut_at_any_setting():
    """Taken from the model, because encoding would clip a fault away."""
    random = np.random.default_rng(0)
    for seed in range(20):
        settings = {c.name: random.choice([c.lowest, c.default, c.highest]) for c in CONTROLS}
        model = transform_of(*linear(REDUCE)[:1], "toy", device="reference", **settings).model
        colours = light(clouds(32, 32, seed=seed), "rec2020").reshape(-1, 3)
        mapped = model.map_colours(colours, None)
        assert mapped.min() >= -1e-9 and mapped.max() <= 1 + 1e-9
