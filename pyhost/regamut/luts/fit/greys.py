"""Keeping greys exact, however the table is interpolated.

Tetrahedral interpolation takes a grey from the two grey nodes of its cell. Trilinear interpolation, which
many programs use unless told otherwise, also takes the cell's other corners, as two rings of three. It
gives the same grey if the rings' means lie a third and two thirds of the way between the grey nodes.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from regamut.pixels import Floats

_ROUNDS = 60  # each leaves at most two thirds of what the limits undid


def balance_rings(values: Floats, lowest: Floats, highest: Floats) -> Floats:
    """The cube within its limits, with the rings moved as little as possible to where they belong."""
    greys, rings = _nodes(len(values))
    result = np.clip(values, lowest, highest).reshape(-1, 3)
    dark, bright = result[greys[:-1]], result[greys[1:]]
    wanted = np.concatenate([2 * dark + bright, dark + 2 * bright]) / 3
    corners, low, high = (cube.reshape(-1, 3)[rings] for cube in (result, lowest, highest))
    for _ in range(_ROUNDS):
        corners = np.clip(corners + wanted - corners.mean(axis=0), low, high)
    result[rings] = corners
    return result.reshape(values.shape)


def sparing_greys(size: int) -> Any:
    """The sparse matrix that takes out of a change to the nodes all that would change a grey."""
    from scipy import sparse

    greys, rings = _nodes(size)
    kept = np.ones(size**3)
    kept[greys] = 0
    ring_numbers = np.tile(np.arange(rings.shape[1]), 3)
    sums = sparse.csr_array((np.ones(rings.size), (ring_numbers, rings.ravel())), (rings.shape[1], size**3))
    return (sparse.diags_array(kept) - sums.T @ sums / 3).tocsr()


def _nodes(size: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The flat indices of the grey nodes, and of the rings (3 × rings, each cell's darker ring first)."""
    strides = np.array([[size * size], [size], [1]])
    greys = np.arange(size) * strides.sum()
    return greys, np.concatenate([greys[:-1] + strides, greys[1:] - strides], axis=1)
