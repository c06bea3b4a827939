"""The smooth correction that brings a table closest to a shot's pixels: regularised least squares."""

from itertools import combinations_with_replacement
from typing import Any

import numpy as np

from regamut.errors import JobError
from regamut.luts.fit.greys import sparing_greys
from regamut.luts.interpolation import tetrahedra
from regamut.pixels import Floats

# The weights below are against a shot that counts as this many pixels, whatever its size and length.
_SHOT_WEIGHT = 1e5
_SLOPE = 1.0  # against a change of the correction from node to node
_BEND = 4.0  # against a change of that slope, which would show as a band
_FADE = 0.1  # against any correction: it dies away within a few nodes of the shot's colours
# Where a node holds many pixels the first two grow with them, or a thin sheet of colours would
# tilt the table freely on either side of it.
_CROWDING = 0.003
_TOLERANCE = 1e-5  # of the residual, against the first; it leaves a fraction of a 16-bit code
_MOST_ROUNDS = 5000


class Correction:
    """Keeps only the normal equations, so its memory does not depend on how many pixels it is given."""

    def __init__(self, size: int) -> None:
        self._size = size
        # Two nodes of a tetrahedron are one step apart on some of the axes, which makes eight diagonals.
        self._offsets = np.indices((2, 2, 2)).reshape(3, -1).T @ np.array([size * size, size, 1])
        self._diagonals = np.zeros((8, size**3))
        self._moments = np.zeros((size**3, 3))
        self.pixels = 0

    def add(self, positions: Floats, errors: Floats) -> None:
        """N×3 positions in the cube, and what should be added to the table's result at each."""
        count = self._size**3
        nodes, weights = tetrahedra(positions, (self._size,) * 3)
        diagonal_start = np.zeros(self._offsets[-1] + 1, np.intp)
        diagonal_start[self._offsets] = np.arange(8) * count
        pairs = list(combinations_with_replacement(range(4), 2))
        places = np.concatenate([diagonal_start[nodes[j] - nodes[i]] + nodes[i] for i, j in pairs])
        products = np.concatenate([weights[i] * weights[j] for i, j in pairs])
        self._diagonals += np.bincount(places, products, 8 * count).reshape(8, count)
        for channel, error in enumerate(errors.T):
            self._moments[:, channel] += np.bincount(nodes.ravel(), (weights * error).ravel(), count)
        self.pixels += len(positions)

    def solve(self) -> Floats:
        """size×size×size×3, and without effect on greys."""
        from scipy import sparse

        size, count, scale = self._size, self._size**3, _SHOT_WEIGHT / self.pixels
        bands = [band[: count - k] * scale for band, k in zip(self._diagonals, self._offsets, strict=True)]
        upper = sparse.diags_array(bands[1:], offsets=self._offsets[1:].tolist())
        data = upper + upper.T + sparse.diags_array(bands[0])
        free = sparing_greys(size)
        normal = data + _penalty(size, data @ np.ones(count))
        # The last term holds at zero what is not free.
        system = (free @ normal @ free + (sparse.eye_array(count) - free)).tocsr()
        result = _conjugate_gradients(system, free @ self._moments * scale)
        return np.asarray(free @ result).reshape(size, size, size, 3)


def _conjugate_gradients(system: Any, wanted: Floats) -> Floats:
    """Solve for each column of `wanted`, with Jacobi's preconditioner.

    SciPy's own sums through BLAS, whose threads make the rounding depend on the number of cores, and on a
    busy machine spend most of the time waiting for each other.
    """

    def dot(first: Floats, second: Floats) -> Floats:
        return np.asarray(np.einsum("cn,cn->c", first, second)[:, None] + 1e-300)  # a column may be all 0

    inverse = 1 / system.diagonal()
    residual = np.array(wanted.T, order="C")
    result, direction = np.zeros_like(residual), residual * inverse
    size = dot(residual, direction)
    enough = size.max() * _TOLERANCE**2 + 1e-24
    for _ in range(_MOST_ROUNDS):
        if size.max() <= enough:
            return result.T
        change = np.ascontiguousarray((system @ direction.T).T)
        step = size / dot(direction, change)
        result += step * direction
        residual -= step * change
        scaled = residual * inverse
        size, before = dot(residual, scaled), size
        direction = scaled + size / before * direction
    raise JobError("the LUT's fit did not converge; try another size")


def _penalty(size: int, node_weights: Floats) -> Any:
    from scipy import sparse

    same = sparse.eye_array(size)
    penalty = _FADE * sparse.eye_array(size**3)
    for order, weight in ((1, _SLOPE), (2, _BEND)):
        if size <= order:
            break
        along = sparse.csr_array(np.diff(np.eye(size), order, axis=0))
        for red, green, blue in ((along, same, same), (same, along, same), (same, same, along)):
            difference = sparse.kron(red, sparse.kron(green, blue), format="csr")
            crowd = abs(difference) @ node_weights / 2**order
            penalty += difference.T @ sparse.diags_array(weight * (1 + _CROWDING * crowd)) @ difference
    return penalty
