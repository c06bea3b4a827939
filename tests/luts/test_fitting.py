"""The fit, on the default method and on the published model, which is more strongly spatial."""

import tracemalloc

import numpy as np
import pytest
from scipy.ndimage import map_coordinates

from internals import transform_of
from regamut.luts.fit.fitting import LutFit
from regamut.luts.interpolation import interpolate, node_positions

SIZE = 17
RAMP = np.linspace(0, 1, 257)[:, None]


def reds(seed=0):
    """A picture of reds and oranges with soft shading, and no other colours."""
    random = np.random.default_rng(seed)
    y, x = np.mgrid[0:1:48j, 0:1:64j]
    picture = np.stack([0.5 + 0.5 * x, 0.1 + 0.4 * y, 0.05 + 0.25 * x * y], axis=-1)
    return np.clip(picture + random.normal(0, 0.02, picture.shape), 0, 1)


def fitted(transform, *pictures, size=SIZE, **options):
    fit = LutFit(transform, size, transform.analyse_shot([reds()]), **options)
    for picture in pictures:
        fit.add(picture)
    return fit.solve()


@pytest.fixture(scope="module", params=["vision", "zamir2020"])
def method(request):
    return request.param


@pytest.fixture(scope="module", params=[("rec709", "rec2020"), ("rec2020", "rec709")], ids="-".join)
def transform(request, method):
    return transform_of(*request.param, method=method)


@pytest.fixture(scope="module")
def tables(transform):
    """The general table, one fitted to the reds, and one fitted to noise, which pulls every way."""
    noise = np.random.default_rng(0).random((24, 24, 3)) ** 2
    return fitted(transform), fitted(transform, reds()), fitted(transform, noise)


def mean_error(transform, table, picture):
    return np.abs(table.apply(picture) - transform.apply(picture, transform.analyse_shot([reds()]))).mean()


def test_the_fit_is_closer_than_the_general_table_on_an_unseen_frame(transform, tables):
    general, fit, _ = (mean_error(transform, table, reds(1)) for table in tables)
    assert fit < general


@pytest.mark.parametrize(
    ("source", "target", "options"),
    [
        ("rec709", "rec2020", {"legal": True}),
        ("rec709", "rec2020", {"size": 40}),
        ("rec709:linear", "rec2020:linear", {}),
        ("rec709", "rec2020:pq", {}),
    ],
)
def test_other_lattices_and_curves_are_fitted_too(source, target, options):
    transform = transform_of(source, target, method="zamir2020")
    seen, unseen = (reds(seed) ** (2.4 if "linear" in source else 1) for seed in (0, 1))
    general, fit = (fitted(transform, *pictures, **options) for pictures in ([], [seen]))
    assert mean_error(transform, fit, unseen) < mean_error(transform, general, unseen) / 2


def test_far_from_the_shots_colours_the_table_is_the_general_one(tables):
    change = np.abs(tables[1].values - tables[0].values).max(axis=-1).ravel()
    red, _, blue = node_positions(SIZE).T
    assert change[(red < 0.2) & (blue > 0.8)].max() < change.max() / 50


def trilinear(cube, positions):
    places = (positions * (len(cube) - 1)).T
    return np.stack([map_coordinates(cube[..., c], places, order=1, mode="nearest") for c in range(3)], 1)


@pytest.mark.parametrize("interpolation", [interpolate, trilinear])
def test_greys_are_exact(tables, interpolation):
    greys = RAMP * np.ones(3)
    for table in tables:
        np.testing.assert_allclose(interpolation(table.values, greys), greys, atol=1e-6)


def test_entries_are_in_range(tables):
    assert all(table.values.min() >= 0 and table.values.max() <= 1 for table in tables)


def test_no_channel_falls_where_the_general_table_rises(tables):
    for axis in range(3):
        usual, *fits = (np.diff(table.values[..., axis], axis=axis) for table in tables)
        for steps in fits:
            assert steps[usual >= 0].min() > -1e-9
            assert steps[usual > 0.01].min() > 0


def test_ramps_from_black_and_to_white_do_not_darken(transform, tables):
    colours = node_positions(3)[1:, None]
    ramps = np.concatenate([RAMP * colours, colours + RAMP * (1 - colours)])
    luminance = transform.conversion.target.gamut.luminance
    lightness = np.array([(table.apply(ramps) ** 2.4 @ luminance) ** (1 / 2.4) for table in tables])
    general, *fits = (np.maximum.accumulate(lightness, axis=-1) - lightness).max(axis=-1) * 1023
    rising = general < 0.5  # the published model itself darkens some
    assert rising.mean() > 0.5
    assert np.array(fits)[:, rising].max() < 2


@pytest.mark.parametrize("size", [2, 3])
def test_the_smallest_sizes(transform, size):
    values = fitted(transform, reds(), size=size).values
    np.testing.assert_allclose([values[0, 0, 0], values[-1, -1, -1]], [[0] * 3, [1] * 3], atol=1e-9)


def test_alpha_and_faulty_pixels_do_not_disturb_the_fit():
    transform = transform_of("rec2020", "rec709", method="clip")
    plain, marked = LutFit(transform, 9), LutFit(transform, 9)
    picture = reds() / 2
    plain.add(picture)
    alpha = np.full((48, 64, 1), 0.9)
    faulty = np.full((2, 64, 4), [[np.nan, 0, 0, 1], [0.5, 9, 0, 1]] * 32)
    marked.add(np.concatenate([np.dstack([picture * alpha, alpha]), faulty]), premultiplied=True)
    np.testing.assert_allclose(marked.solve().values, plain.solve().values, atol=1e-4)


def test_memory_does_not_grow_with_the_shot():
    fit, picture = LutFit(transform_of("rec2020", "rec709", method="clip"), 9), reds()
    fit.add(picture)
    tracemalloc.start()
    try:
        for _ in range(30):
            fit.add(picture)
        assert tracemalloc.get_traced_memory()[0] < picture.nbytes
    finally:
        tracemalloc.stop()
