"""Perceptual coordinates of XYZ (D65, white at Y = 1), from colour-science."""

import numpy as np

from regamut.colour.catalogue import colour_science
from regamut.pixels import Floats


def oklab(xyz: Floats) -> Floats:
    return np.asarray(colour_science().XYZ_to_Oklab(xyz))


def cielab(xyz: Floats) -> Floats:
    return np.asarray(colour_science().XYZ_to_Lab(xyz))


def ipt_hue(xyz: Floats) -> Floats:
    """In degrees."""
    ipt = colour_science().XYZ_to_IPT(xyz)
    return np.asarray(np.degrees(np.arctan2(ipt[..., 2], ipt[..., 1])))
