"""The kernels give the reference's result."""

import numpy as np
import pytest

from kernel_trials import MODELS, assert_close, run_trials
from regamut import Mapper, map_image
from regamut.colour.spaces import parse_space
from regamut.engine.choice import open_device
from regamut.media.opening import open_clip
from scenes import EXTEND, REDUCE, clouds, linear

SIZES = [(301, 77), (1, 1), (17, 190), (1399, 31), (64, 1), (2, 3)]


def assert_as_reference(frame, source, target, *, stepped=False, **options):
    mapper = Mapper(source, target, **options)
    assert mapper.device != "reference"
    out = np.empty(frame.shape, np.float32)
    expected = Mapper(source, target, device="reference", **options).apply(frame, out=out.copy())
    assert_close(mapper.apply(frame, out=out), expected, target, stepped=stepped)


@pytest.mark.parametrize("model", MODELS)
def test_every_format_at_odd_sizes(devices, model):
    run_trials(open_device(devices[0]), model, SIZES)


@pytest.mark.parametrize("spaces", [EXTEND, REDUCE])
def test_a_frame_wide_enough_to_be_sampled(spaces):
    assert_as_reference(clouds(4100, 90), *spaces, surround=0.5, detail=2, strength=1.5, protection=0.3)


@pytest.mark.parametrize(
    ("source", "target", "options"),
    [
        ("rec2020:pq", "rec709", {"source_gamut": "p3-d65"}),
        ("rec2020", "rec2020", {"target_gamut": "p3-d65"}),
        ("dcdm", "rec709", {"adapt": False}),
        ("rec709", "dcdm", {}),
        ("rec2020:hlg", "p3-d65:pq", {"target_peak": 600}),
        ("aces2065-1", "adobe rgb (1998)", {}),
        ("ACEScct", "rec709", {}),
        ("rec709", "ACEScct", {}),
    ],
)
def test_containers_whites_and_catalogue_curves(source, target, options):
    assert_as_reference(clouds(130, 50), source, target, **options)


@pytest.mark.parametrize("spaces", [EXTEND, REDUCE])
def test_zamir2017_uses_the_same_kernels(spaces):
    assert_as_reference(clouds(130, 50), *spaces, method="zamir2017", stepped=spaces == REDUCE)


@pytest.mark.parametrize("method", ["vision", "zamir2020"])
@pytest.mark.parametrize(
    ("name", "spaces"),
    [
        ("kodak/kodim23.png", ("srgb", "rec2020")),
        ("kodak/kodim04.png", ("srgb", "p3-d65")),
        ("wide/red_xmas.png", REDUCE),
    ],
)
def test_real_pictures(data, method, name, spaces):
    frame = next(open_clip(data / name).read()).pixels[..., :3]
    frame = frame[::2, ::2] if spaces == REDUCE else frame
    assert_as_reference(frame, *spaces, method=method, stepped=(method, spaces) == ("zamir2020", REDUCE))


@pytest.mark.parametrize("spaces", [("rec709", "p3-d65"), EXTEND, ("rec709", "toy"), REDUCE])
def test_the_kernels_give_the_expected_results(data, spaces):
    golden = np.load(data / "golden" / "zamir2020_{}_to_{}.npz".format(*spaces))
    mapped = map_image(golden["input"].astype(np.float32), *linear(spaces), method="zamir2020")
    assert_close(mapped, golden["output"], linear(spaces)[1], stepped=Mapper(*spaces).direction == "reduce")


@pytest.mark.parametrize("space", ["rec709", "srgb", "p3-d65", "rec2020:pq", "rec2020:hlg", "dcdm"])
def test_every_16_bit_grey_survives_a_round_trip(space):
    top = 60000 if space == "dcdm" else 65536  # X'Y'Z' has codes above white
    greys = np.arange(top, dtype=np.uint16).reshape(16, -1, 1).repeat(3, axis=2)
    if space == "dcdm":
        greys = map_image(greys, "p3-dci", "dcdm", device="reference")
    for method in ("vision", "clip"):  # the first may pass a pixel by the curves
        np.testing.assert_array_equal(map_image(greys, space, space, method=method), greys)


@pytest.mark.parametrize("curve", ["pq", "hlg"])
def test_the_kernels_hdr_curves_are_within_a_fifth_of_a_16_bit_code(curve):
    space = f"rec2020:{curve}"
    codes = np.linspace(0, 1, 65536, dtype=np.float32).reshape(16, -1, 1).repeat(3, axis=2)
    exact, options = parse_space(space).curve, {"method": "clip"}
    decoded = map_image(codes, space, "rec2020:linear", **options)
    encoded = map_image(
        exact.decode(codes.astype(float)), "rec2020:linear", space, source_peak=10000, **options
    )
    for found in (exact.encode(decoded.astype(float)), encoded):
        np.testing.assert_allclose(found, codes, rtol=0, atol=0.2 / 65535)
    assert (decoded[0, 0] == 0).all() and (np.diff(decoded[..., 0].ravel()) > 0).all()
