"""Colour differences, pixel by pixel, from colour-science."""

import numpy as np

from regamut.colour.catalogue import colour_science
from regamut.colour.curves import REFERENCE_WHITE
from regamut.colour.gamuts import GAMUTS
from regamut.colour.perceptual import cielab
from regamut.pixels import Floats


def delta_e_1976(reference: Floats, test: Floats) -> Floats:
    return np.asarray(colour_science().difference.delta_E_CIE1976(cielab(reference), cielab(test)))


def delta_e_1994(reference: Floats, test: Floats) -> Floats:
    """With the graphic arts weights. It is not symmetric: the reference's chroma sets the tolerances."""
    return np.asarray(colour_science().difference.delta_E_CIE1994(cielab(reference), cielab(test)))


def delta_e_2000(reference: Floats, test: Floats) -> Floats:
    return np.asarray(colour_science().difference.delta_E_CIE2000(cielab(reference), cielab(test)))


def delta_e_itp(reference: Floats, test: Floats, reference_white: float = REFERENCE_WHITE) -> Floats:
    """ITU-R BT.2124, with Y = 1 shown at `reference_white` cd/m²."""
    colour = colour_science()
    to_rgb = np.linalg.inv(GAMUTS["rec2020"].to_xyz) * reference_white
    first, second = (colour.RGB_to_ICtCp(np.maximum(xyz @ to_rgb.T, 0)) for xyz in (reference, test))
    return np.asarray(colour.difference.delta_E_ITP(first, second))
