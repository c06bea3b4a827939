"""What holds for every method in the registry, in each direction and with each of its choices."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from internals import conversion_of
from regamut import Mapper
from regamut.methods.controls import Choice, Slider
from regamut.methods.grid import Window
from regamut.methods.registry import DEFAULT_METHOD, METHODS
from regamut.pixels import PixelFaults

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

USUAL = {"extend": ("rec709", "rec2020"), "reduce": ("rec2020", "rec709")}
AWKWARD = {
    "extend": [
        {"source": "p3-dci", "target": "rec2020:pq", "adapt": False},
        {"source": "rec2020:hlg", "target": "aces2065-1"},
    ],
    "reduce": [
        {"source": "aces2065-1", "target": "toy"},
        {"source": "p3-dci", "target": "rec709", "adapt": False},
        {"source": "rec2020:pq", "target": "p3-d65:pq", "target_peak": 1000},
    ],
}
OTHERS = [method for method in METHODS.values() if method.name != DEFAULT_METHOD]
HALF_A_CODE = 0.5 / 1023


def cases(method):
    choices = [
        {control.name: choice}
        for control in method.controls
        if isinstance(control, Choice)
        for choice in control.choices
        if choice != control.default
    ]
    for direction in sorted(method.models.keys() & USUAL.keys()):
        for controls in [{}, *choices]:
            name = "-".join([method.name, direction, *controls.values()])
            yield pytest.param(direction, {"method": method.name, **controls}, id=name)


every_case = pytest.mark.parametrize(
    ("direction", "options"), [c for m in METHODS.values() for c in cases(m)]
)


def usual_mapper(direction, options):
    return Mapper(*USUAL[direction], device="reference", **options)


def picture():
    """Smooth colours of every hue and saturation, with some grain."""
    y, x = np.indices((24, 40))[..., None]
    hues = np.cos(x / 6 + np.array([0, 2.1, 4.2]))
    return np.clip(0.45 + hues * y / 45 + np.random.default_rng(0).normal(0, 0.01, (24, 40, 3)), 0, 1)


def colour_chart():
    """A ColorChecker, in BT.709."""
    import colour

    chart = colour.CCS_COLOURCHECKERS["BabelColor Average"]
    light = colour.XYZ_to_RGB(colour.xyY_to_XYZ(list(chart.data.values())), "sRGB", chart.illuminant)
    return np.clip(light, 0, 1).reshape(chart.rows, chart.columns, 3) ** (1 / 2.4)


@every_case
@settings(max_examples=6)
@given(data=st.data())
def test_any_picture_ends_inside_the_target(direction, options, data):
    """Taken from the model itself, because encoding would clip a fault away."""
    usual = dict(zip(("source", "target"), USUAL[direction], strict=True))
    conversion = conversion_of(**data.draw(st.sampled_from([usual, *AWKWARD[direction]])))
    shapes = array_shapes(min_dims=2, max_dims=2, max_side=12).map(lambda shape: (*shape, 3))
    signal = data.draw(arrays(float, shapes, elements=st.floats(-0.25, 1.25), fill=st.nothing()))
    method, controls = METHODS[options["method"]], {k: v for k, v in options.items() if k != "method"}
    model, light = method.model(conversion, method.settings(controls)), conversion.source.decode(signal)
    height, width, _ = light.shape
    mapped = model.apply(light, model.analyse(light, None, 1.0), Window(0, 0, width, height, width, height))
    assert mapped.shape == light.shape
    assert mapped.min() >= -1e-6 and mapped.max() <= conversion.ceiling * (1 + 1e-6)


@every_case
def test_greys_stay_grey(direction, options):
    frame = picture()
    frame[8:12] = np.linspace(0, 1, 40)[:, None]
    mapper = usual_mapper(direction, options)
    np.testing.assert_allclose(mapper.apply(frame[8:12]), frame[8:12], atol=HALF_A_CODE)
    # Tinting the greys beside a strong colour is the fault that the simple scheme is there to show.
    if options.get("scheme") != "simple":
        assert np.ptp(mapper.apply(frame)[8:12], axis=-1).max() < HALF_A_CODE


@every_case
def test_black_one_pixel_and_broken_pixels(direction, options):
    mapper = usual_mapper(direction, options)
    assert mapper.apply(np.zeros((9, 9, 3))).max() < HALF_A_CODE
    assert mapper.apply(np.array([[[0.9, 0.1, 0.1]]])).argmax() == 0
    frame, faults = picture(), PixelFaults()
    frame[0, :5] = [[np.nan] * 3, [np.inf, 0, -np.inf], [-0.01] * 3, [1, -1, 0], [65504, 0, 2]]
    mapped = mapper.apply(frame, faults=faults)
    assert faults.non_finite == 2
    assert mapped.min() >= 0 and mapped.max() <= 1
    assert np.median(np.abs(mapped - mapper.apply(picture()))) < 0.01


@every_case
def test_a_tile_is_that_part_of_the_frame(direction, options):
    mapper, frame = usual_mapper(direction, options), picture()
    analysis = mapper.analyse(frame, pixel_aspect=2)
    tile = mapper.apply(frame[5:20, 7:30], analysis, origin=(7, 5))
    np.testing.assert_allclose(tile, mapper.apply(frame, analysis)[5:20, 7:30], atol=1e-5)


@every_case
def test_lone_colours_go_near_where_a_picture_takes_them(direction, options):
    # This method's result follows the whole picture, and it maps a lone colour as it would in a chart.
    frame = colour_chart() if options["method"] == "zamir2017-lab" else picture()
    mapper = usual_mapper(direction, options)
    greys = np.linspace(0, 1, 9)[:, None] * np.ones(3)
    lone = mapper._transform.map_colours(np.concatenate([greys, frame.reshape(-1, 3)]))
    np.testing.assert_allclose(lone[:9], greys, atol=HALF_A_CODE)
    mapped = mapper.apply(frame).reshape(-1, 3)
    clipped = usual_mapper(direction, {"method": "clip"}).apply(frame).reshape(-1, 3)
    missed, moved = (np.abs(colours - mapped).max(axis=-1) for colours in (lone[9:], clipped))
    assert np.median(missed) < 0.03
    if options["method"] != "clip":
        # Most pixels stay near the plain conversion, so only the others tell a method from clipping.
        far = moved > 0.01
        assert far.any() and missed[far].mean() < moved[far].mean() / 2


@pytest.mark.parametrize(
    ("name", "control"),
    [(m.name, control) for m in OTHERS for control in m.controls if isinstance(control, Slider)],
    ids=lambda value: getattr(value, "name", value),
)
def test_each_slider_changes_the_result_and_works_at_its_ends(name, control):
    # What a slider needs of the other controls if it is to act over its whole range.
    needs = {"one_shot_gamma": {"reduction": "one-shot"}, "mix_end": {"mix_start": 0}}.get(control.name, {})
    ends = {"mix_start": (0, 0.99), "mix_end": (0.01, 1)}.get(control.name, (control.lowest, control.highest))
    changes = []
    for direction in METHODS[name].models:
        low, high = (usual_mapper(direction, {"method": name, control.name: end, **needs}) for end in ends)
        changes.append(np.abs(low.apply(picture()) - high.apply(picture())).max())
    assert np.max(changes) > HALF_A_CODE


@every_case
def test_light_too_faint_to_divide_by_stays_black(direction, options):
    source, target = (f"{space}:linear" for space in USUAL[direction])
    mapped = Mapper(source, target, device="reference", **options).apply(np.eye(3)[None] * 2e-313)
    assert np.abs(mapped).max() < 1e-9
