"""The two convex regions of TIP 2017: skin and sky in xy, and the scaled destination gamut in xyY."""

import warnings
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import ConvexHull, QhullError

from regamut.colour.catalogue import colour_science
from regamut.colour.gamuts import D65
from regamut.methods.hsv import ratio
from regamut.pixels import Floats

_SKIN_AND_SKY = {
    "BabelColor Average": ("dark skin", "light skin", "blue sky"),
    "PMC": ("Caucasian", "Oriental", "South Asian", "African", "Blue Sky"),
}
_DAYLIGHTS = ("D50", "D65", "D75")
# In xy. The patches alone enclose a sliver, and a slight colour cast takes whole faces out of it.
_MARGIN = 0.03
_BLOCK = 1 << 18  # distances from points to faces that are held at once
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class ConvexRegion:
    faces: Floats  # a row (n, d) for each face; the inside is where n · point + d ≤ 0

    @classmethod
    def around(cls, points: Floats) -> "ConvexRegion":
        return cls(ConvexHull(points).equations)

    def contains(self, points: Floats) -> NDArray[np.bool_]:
        """Of N points. Coordinates beyond the region's own are not looked at."""
        normals, offsets = self.faces[:, :-1], self.faces[:, -1:]
        inside = np.empty(len(points), dtype=bool)
        count = max(1, _BLOCK // len(self.faces))
        for start in range(0, len(points), count):
            block = points[start : start + count, : normals.shape[1]]
            inside[start : start + count] = (normals @ block.T + offsets).max(axis=0) <= _TOLERANCE
        return inside

    def room(self, reference: Floats, points: Floats) -> float:
        """η of equation 7: how far `points` can be scaled about `reference` until one reaches a face."""
        normals, offsets = self.faces[:, :-1], self.faces[:, -1]
        return float(ratio(-(normals @ reference + offsets), (points - reference) @ normals.T, np.inf).min())

    def scaled(self, reference: Floats, factor: float) -> "ConvexRegion":
        normals, offsets = self.faces[:, :-1], self.faces[:, -1]
        return ConvexRegion(np.column_stack([normals, factor * offsets + (factor - 1) * normals @ reference]))


def xyy(xyz: Floats) -> Floats:
    """N×3. Black, and what is darker still, has the white's chromaticity."""
    total = xyz.sum(axis=1)
    return np.column_stack([ratio(xyz[:, 0], total, D65[0]), ratio(xyz[:, 1], total, D65[1]), xyz[:, 1]])


def scaled_destination(colours: Floats, triangle: ConvexRegion) -> ConvexRegion:
    """Section III-B-2, for a picture's N×3 xyY colours. If they span no volume: the target's triangle."""
    try:
        solid = ConvexHull(colours)
    except (QhullError, ValueError):
        return triangle
    corners = colours[solid.vertices]
    outline = corners[ConvexHull(corners[:, :2]).vertices, :2]
    mean = colours.mean(axis=0)
    faces = []
    for flat_reference, reference in ((outline.mean(axis=0), corners.mean(axis=0)), (mean[:2], mean)):
        factor = max(1.0, triangle.room(flat_reference, outline))
        faces.append(ConvexRegion(solid.equations).scaled(reference, factor).faces)
    return ConvexRegion(np.concatenate(faces))


@cache
def skin_and_sky() -> ConvexRegion:
    """The paper only draws its region. Ours holds the patches of two charts under three daylights."""
    colour = colour_science()
    patches = [
        colour.SDS_COLOURCHECKERS[chart][name] for chart, names in _SKIN_AND_SKY.items() for name in names
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that it resamples the spectra
        xyz = [
            colour.sd_to_XYZ(patch, illuminant=colour.SDS_ILLUMINANTS[light])
            for patch in patches
            for light in _DAYLIGHTS
        ]
    angles = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    ring = _MARGIN * np.column_stack([np.cos(angles), np.sin(angles)])
    return ConvexRegion.around((xyy(np.array(xyz))[:, None, :2] + ring).reshape(-1, 2))
