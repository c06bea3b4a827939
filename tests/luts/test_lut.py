import numpy as np
import pytest

from regamut import InputError, PixelFaults
from regamut.luts.interpolation import interpolate, node_positions
from regamut.luts.lut import Lut
from regamut.luts.steps import Cube

GAINS = np.array([1, 0.5, 0.25])


def scaling(size=2):
    return Lut([Cube((node_positions(size) * GAINS).reshape(size, size, size, 3))])


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float16", "float32", "float64"])
def test_every_type_in_place_with_alpha_kept(dtype):
    top = np.iinfo(dtype).max if dtype[0] == "u" else 1
    picture = (np.random.default_rng(0).random((300, 500, 4)) * top).astype(dtype)
    before = picture.copy()
    assert scaling().apply(picture, out=picture) is picture
    np.testing.assert_allclose(picture[..., :3], before[..., :3] * GAINS, atol=0.51 if top > 1 else 1e-6)
    np.testing.assert_array_equal(picture[..., 3], before[..., 3])


def test_out_of_another_type_but_not_another_shape():
    picture = np.full((2, 2, 4), 255, np.uint8)
    assert scaling().apply(picture, np.empty((2, 2, 4), np.float32))[0, 0].tolist() == [1, 0.5, 0.25, 1]
    with pytest.raises(InputError, match="shape"):
        scaling().apply(picture, np.empty((2, 2, 3), np.float32))


def test_premultiplied_colour_is_mapped_free_of_alpha():
    invert = Lut([Cube(1 - node_positions(2).reshape(2, 2, 2, 3))])
    result = invert.apply(np.array([[[0.1, 0.2, 0.4, 0.5], [0, 0, 0, 0]]]), premultiplied=True)
    np.testing.assert_allclose(result, [[[0.4, 0.3, 0.1, 0.5], [0, 0, 0, 0]]], atol=1e-6)


def test_faulty_pixels_are_counted_and_come_out_finite():
    faults = PixelFaults()
    picture = np.array([[[np.nan, 1, 1], [np.inf, 1, 1], [-1, 1, 1], [1e300, 1, 1]]])
    assert scaling().apply(picture, faults=faults)[0, :, 0].tolist() == [0, 1, 0, 1]
    assert faults == PixelFaults(non_finite=2, negative=1)


def test_our_interpolation_is_that_of_opencolorio():
    random = np.random.default_rng(1)
    cube = random.random((5, 5, 5, 3))
    colours = np.concatenate([random.uniform(-0.1, 1.1, (500, 3)), node_positions(9)])
    theirs = Lut([Cube(cube)]).map_colours(colours)
    np.testing.assert_allclose(interpolate(cube, colours), theirs, atol=1e-6)


def test_a_cube_too_large_for_opencolorio():
    np.testing.assert_allclose(scaling(130).map_colours(np.full(3, 0.3)), 0.3 * GAINS, atol=1e-6)
