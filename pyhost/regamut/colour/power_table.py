"""A fixed power as the kernels take it: a polynomial in the mantissa, times factors for the exponent."""

from functools import lru_cache

import numpy as np

from regamut.pixels import Floats

_DEGREE = 5


@lru_cache(maxsize=32)
def power_table(exponent: float) -> Floats:
    """The members of `PowerTable` in opencl/power.cl."""
    # Lobatto's nodes include both ends, so the curve has no step from one octave to the next.
    nodes = (1 - np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)) / 2
    mantissa = np.linalg.solve(np.vander(nodes, increasing=True), (1 + nodes) ** exponent)
    mantissa[0] = 1.0

    def factors(octaves: Floats) -> Floats:
        """The lowest entry is 0, so that 0 gives 0."""
        return np.where(octaves > octaves.min(), 2 ** np.minimum(exponent * octaves, 100), 0)

    # A float's exponent field is 127 for 1. Entry i of `eights` serves the fields from 8·i, modulo 64.
    eights = np.roll(np.arange(9.0, 17.0), 1) * 8 - 120
    sixteens = np.arange(16.0) * 16 - 120
    units = 2 ** (exponent * (np.arange(16) - 7.0))
    return np.concatenate([[exponent], mantissa, units, factors(eights), factors(sixteens)])
