"""The evolution equation of Bertalmío et al. (2007): equations 2 and 3 of TIP 2017, with β = 1.

Channels lie on the first axis and run from -0.5 to 0.5. Since the slope function s is a polynomial, the
contrast R at a pixel is a polynomial in the pixel's own value, whose coefficients are smooth fields.
"""

from dataclasses import dataclass, replace
from math import comb

import numpy as np

from regamut.methods.grid import Window, read_fields
from regamut.methods.papers.wide_surround import WideSurround
from regamut.pixels import Floats

# Ferradans et al.'s fit to an arctangent, for this same equation. It diverges beyond ±1.
SLOPE = (0.0, 3.7891, 0.0, -11.013, 0.0, 15.836, 0.0, -7.7456)
# |γ| in steps of 0.01. Past 2 / s'(0) = 0.53 a pixel has more than one steady state.
GAMMAS = tuple(step / 100 for step in range(1, 51))
_STEPS_TO_SETTLE = 8

# s(p - q) = sum of _EXPANSION[k, n] p^k q^n
_EXPANSION = np.array(
    [[SLOPE[k + n] * comb(k + n, n) * (-1) ** n if k + n < 8 else 0 for n in range(8)] for k in range(8)]
)


@dataclass(frozen=True)
class Surround:
    """What a picture as a whole does to each of its pixels."""

    contrast: Floats  # powers × channels × rows × columns: the coefficients of R
    mean: Floats  # μ, channels × 1 × 1

    @classmethod
    def of(cls, values: Floats, original: Floats, kernel: WideSurround) -> "Surround":
        powers = np.ones((len(SLOPE), *values.shape))
        for n in range(1, len(SLOPE)):
            powers[n] = powers[n - 1] * values
        moments = kernel.means(powers.reshape(-1, *values.shape[1:]))
        contrast = np.tensordot(_EXPANSION, moments.reshape(*powers.shape[:2], *moments.shape[1:]), 1)
        return cls(contrast, original.mean(axis=(1, 2), keepdims=True))

    def averaged(self) -> "Surround":
        """The same at every place."""
        return replace(self, contrast=self.contrast.mean(axis=(2, 3), keepdims=True))

    def at(self, window: Window) -> "Surround":
        """With one cell for each pixel of a window, as `step` and `settle` need."""
        planes = read_fields(self.contrast.reshape(-1, *self.contrast.shape[2:]), window)
        return replace(self, contrast=planes.reshape(*self.contrast.shape[:2], *planes.shape[1:]))

    def step(self, values: Floats, original: Floats, gamma: float) -> Floats:
        """Equation 2 with an unbounded Δt, which has the same steady state as the paper's 0.1."""
        contrast = self.contrast[-1].copy()
        for coefficient in self.contrast[-2::-1]:
            contrast *= values
            contrast += coefficient
        alpha = abs(gamma) / 20
        pull = alpha * self.mean + original + gamma / 2 * contrast
        return np.asarray(np.clip(pull / (1 + alpha), -0.5, 0.5))

    def settle(self, values: Floats, original: Floats, gamma: float) -> Floats:
        """The steady state at γ, from that of the γ before."""
        for _ in range(_STEPS_TO_SETTLE):
            values = self.step(values, original, gamma)
        return values
