"""Interpolation in a cube of R×G×B×3 values, at positions of 0 to 1 on each axis."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from regamut.pixels import Floats


def node_positions(size: int) -> Floats:
    """The position of every node of a cube, blue changing fastest."""
    return np.indices((size,) * 3).reshape(3, -1).T / (size - 1)


def tetrahedra(positions: Floats, shape: Sequence[int]) -> tuple[NDArray[np.intp], Floats]:
    """The flat indices (rising) and the weights of the four nodes around N×3 positions, each 4×N."""
    last = np.array(shape[:3])[:, None] - 1
    strides = np.array([shape[1] * shape[2], shape[2], 1])
    scaled = np.clip(np.ascontiguousarray(positions.T), 0, 1) * last
    cell = np.minimum(scaled.astype(np.intp), last - 1)
    r, g, b = scaled - cell
    most, least = np.maximum(np.maximum(r, g), b), np.minimum(np.minimum(r, g), b)
    middle = np.maximum(np.minimum(r, g), np.minimum(np.maximum(r, g), b))
    # The path from the cell's dark corner to its bright one takes the axes in order of their fractions.
    first_step = np.where(r == most, strides[0], np.where(g == most, strides[1], 1))
    last_step = np.where(b == least, 1, np.where(g == least, strides[1], strides[0]))
    dark = cell[0] * strides[0] + cell[1] * strides[1] + cell[2]
    bright = dark + strides.sum()
    nodes = np.stack([dark, dark + first_step, bright - last_step, bright])
    return nodes, np.stack([1 - most, most - middle, middle - least, least])


def interpolate(cube: Floats, positions: Floats) -> Floats:
    nodes, weights = tetrahedra(positions, cube.shape)
    return np.asarray(np.einsum("kn,knc->nc", weights, cube.reshape(-1, 3).take(nodes, axis=0)))
