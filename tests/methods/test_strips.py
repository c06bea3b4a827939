"""The NumPy path works on a few rows at a time, and that changes no result."""

import tracemalloc

import numpy as np
import pytest

from footage import noise
from regamut import Mapper
from regamut.methods.grid import ArrayProbe, Grid, cell_means


@pytest.mark.parametrize("row_step", [1, 16])
def test_strips_add_up_to_the_frame(row_step):
    planes, grid = np.random.default_rng(0).random((2, 101, 2500)), Grid(32, 4, 1.3, row_step)
    probe = ArrayProbe(2500, 101, lambda rows, _: planes[:, rows])
    np.testing.assert_allclose(probe.measure(grid, ()), cell_means(planes, grid), rtol=1e-12)


@pytest.mark.parametrize("method", ["vision", "clip"])
def test_an_analysis_never_holds_the_frame_as_floats(method):
    mapper = Mapper("rec709", "rec2020", method=method, device="reference")
    frame = noise(64, 1024).repeat(32, axis=0)
    mapper.analyse(frame[:8])  # for its imports
    tracemalloc.start()
    try:
        mapper.analyse(frame)
        assert tracemalloc.get_traced_memory()[1] < frame.size * 8 / 2
    finally:
        tracemalloc.stop()
