"""What a colourist would notice as a shot plays, or when the same frame is rendered in another way."""

import numpy as np
import pytest

from regamut import Mapper
from scenes import EXTEND, REDUCE, clouds, flat

pytestmark = pytest.mark.parametrize("mapper_spaces", [EXTEND, REDUCE], ids=["extend", "reduce"])
TEN_BIT_CODE = 1 / 1023


@pytest.fixture
def mapper(mapper_spaces):
    return Mapper(mapper_spaces[0], f"{mapper_spaces[1]}:linear")


@pytest.fixture
def encoding_mapper(mapper_spaces):
    return Mapper(*mapper_spaces)


@pytest.mark.parametrize(("width", "height", "bar"), [(640, 268, 46), (1920, 804, 138)])
def test_letterbox_bars_do_not_change_the_picture(mapper, width, height, bar):
    frame = clouds(width, height)
    boxed = np.pad(frame, ((bar, bar), (0, 0), (0, 0)))
    assert np.abs(mapper.apply(boxed)[bar:-bar] - mapper.apply(frame)).max() < 0.004


@pytest.mark.parametrize("ground", ["clouds", "pale", "dark"])
def test_a_blinking_pixel_leaves_its_surround_alone(encoding_mapper, ground):
    frame = {
        "clouds": clouds(640, 360),
        "pale": flat([0.6, 0.5, 0.45], 640, 360),
        "dark": clouds(640, 360) / 8,
    }[ground]
    steady = encoding_mapper.apply(frame)
    for place, colour in zip([(180, 320), (7, 0), (100, 501)], np.eye(3), strict=True):
        lit = frame.copy()
        lit[place] = colour
        change = np.abs(encoding_mapper.apply(lit) - steady)
        change[place] = 0
        assert change.max() < TEN_BIT_CODE


@pytest.mark.parametrize("axis", [0, 1])
def test_a_pan_does_not_shimmer(mapper, axis):
    """An object moves through a whole cell of the grid."""
    thing, results = clouds(200, 200, seed=3), []
    thing[80:120, 60:100] = 0.9, 0.05, 0.1
    for step in range(0, 61, 3):
        frame = flat([0.4] * 3, 1920, 720)
        top, left = 260 + step * (axis == 0), 800 + step * axis
        frame[top : top + 200, left : left + 200] = thing
        results.append(mapper.apply(frame)[top : top + 200, left : left + 200])
    change = np.ptp(results, axis=0)
    assert change.max() < 0.01 and change.mean() < 0.001


def test_a_proxy_looks_like_the_frame_scaled_down(mapper):
    def halved(frame):
        return frame.reshape(len(frame) // 2, 2, -1, 2, 3).mean(axis=(1, 3))

    frame = clouds(1920, 1080)
    difference = np.abs(mapper.apply(halved(frame)) - halved(mapper.apply(frame)))
    assert difference.mean() < 0.001 and np.percentile(difference, 99.9) < 0.01


def test_a_held_shot_is_not_changed_by_an_object_that_enters(mapper_spaces):
    mapper = Mapper(f"{mapper_spaces[0]}:linear", mapper_spaces[1])
    empty = 0.3 + 0.4 * clouds(640, 200)
    entered = empty.copy()
    # Of a shot's statistics, reduction heeds only the highlights.
    entered[:, :120] = (1, 0, 0.1) if mapper.direction == "extend" else (4, 0, 0.4)
    assert np.abs(mapper.apply(entered) - mapper.apply(empty))[:, 400:].max() > TEN_BIT_CODE
    shot = mapper.analyse_shot([empty, entered])
    np.testing.assert_allclose(
        mapper.apply(entered, shot)[:, 400:], mapper.apply(empty, shot)[:, 400:], atol=1e-6
    )


def test_a_frame_does_not_depend_on_those_before_it(mapper):
    first = mapper.apply(clouds(96, 64))
    mapper.apply(clouds(96, 64, seed=1) ** 3)
    np.testing.assert_array_equal(mapper.apply(clouds(96, 64)), first)


@pytest.mark.parametrize("flip", [np.fliplr, np.flipud])
@pytest.mark.parametrize("size", [(97, 41), (1024, 300)])
def test_mirrored_input_gives_mirrored_output(mapper, flip, size):
    frame = clouds(*size)
    np.testing.assert_allclose(mapper.apply(flip(frame)), flip(mapper.apply(frame)), atol=1e-4)
