"""X'Y'Z' carries absolute colours, and does not say which of them is the film's white."""

from dataclasses import replace

import numpy as np

from regamut.colour.curves import DCDM
from regamut.colour.gamuts import GAMUTS, Gamut
from regamut.pixels import Floats

CINEMA_GAMUTS = (GAMUTS["p3-d65"], GAMUTS["p3-dci"], GAMUTS["p3-d60"])

_NEAR_WHITE = 0.002  # in xy; the two nearest of the three whites are 0.012 apart
_LEAST_GREYS, _LEAST_TOO_BRIGHT = 0.02, 0.001  # shares of the picture


def held_gamut(container: Gamut, other: Gamut) -> Gamut:
    """What an XYZ container is taken to hold if nobody says, given the other side of the conversion.

    It is P3 with the other side's white, so that no white is adapted on the way in or out.
    """
    if container.neutral or (other.is_xyz and not other.neutral):
        return container
    white = other.neutral or other.white
    if known := next((p3 for p3 in CINEMA_GAMUTS if np.allclose(p3.white, white, atol=1e-4)), None):
        return known
    return Gamut.from_numbers([*CINEMA_GAMUTS[0].numbers[:6], *white])


def balanced(gamut: Gamut) -> Gamut:
    """CIE XYZ scaled so that its grey has equal channels, as the methods expect."""
    return replace(gamut, white=gamut.neutral, neutral=None) if gamut.neutral else gamut


def likelier_gamut(xyz: Floats, taken: Gamut) -> Gamut | None:
    """Another of the cinema's gamuts, if these N×3 colours plainly have its white and not the one taken."""
    lit = xyz[xyz[:, 1] > 0.02]
    sdr = xyz.max() <= DCDM.top + 1e-6
    xy = lit[:, :2] / lit.sum(axis=1, keepdims=True)

    def greys(gamut: Gamut) -> float:
        return float((np.linalg.norm(xy - gamut.white, axis=1) < _NEAR_WHITE).sum() / len(xyz))

    def too_bright(gamut: Gamut) -> float:
        largest = (lit @ np.linalg.inv(gamut.to_xyz).T).max(axis=1)
        return float((largest > 1.02).sum() / len(xyz)) if sdr else 0.0

    def evidence(other: Gamut) -> tuple[bool, bool, float]:
        """No master is brighter than its own white, and most have greys of it."""
        fits = too_bright(taken) > max(_LEAST_TOO_BRIGHT, 10 * too_bright(other))
        fits &= greys(taken) < _LEAST_GREYS  # Subsampled chroma overshoots at edges.
        return fits, greys(other) > max(_LEAST_GREYS, 10 * greys(taken)), greys(other)

    likeliest = max((gamut for gamut in CINEMA_GAMUTS if gamut != taken), key=evidence)
    return likeliest if any(evidence(likeliest)[:2]) else None
