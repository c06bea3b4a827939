"""Geometry for the ray tracer. Points and directions are N×3, with y up and z away from the camera."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial.transform import Rotation

from regamut.pixels import Floats

MISS = 1e4
_PENUMBRA = 0.16  # its width for each unit of distance from what casts the shadow


def vector(*values: float) -> Floats:
    return np.array(values, np.float32)


def dot(one: Floats, other: Floats) -> Floats:
    return np.asarray(np.einsum("...i,...i", one, other))


def unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.sqrt(dot(vectors, vectors))[..., None])


def smoothstep(start: float, end: float, values: Floats) -> Floats:
    share = np.clip((values - start) / (end - start), 0, 1)
    return np.asarray(share * share * (3 - 2 * share))


def _ahead(distance: Floats) -> Floats:
    return np.where(distance > 5e-4, distance, MISS)


class Shape:
    def distance(self, origins: Floats, directions: Floats) -> Floats:
        """Along each ray, or `MISS`."""
        raise NotImplementedError

    def normal(self, points: Floats) -> Floats:
        raise NotImplementedError

    def local(self, points: Floats) -> Floats:
        """The coordinates in which the shape is painted."""
        return points

    def light_passed(self, points: Floats, to_light: Floats) -> Floats | float:
        """0 in this shape's shadow, 1 clear of it."""
        return 1.0

    def sky_passed(self, points: Floats, normals: Floats) -> Floats | float:
        """The share of the surroundings that this shape does not hide."""
        return 1.0


class Floor(Shape):
    def distance(self, origins: Floats, directions: Floats) -> Floats:
        return np.where(directions[:, 1] < 0, origins[:, 1] / np.maximum(-directions[:, 1], 1e-6), MISS)

    def normal(self, points: Floats) -> Floats:
        return np.broadcast_to(vector(0, 1, 0), points.shape)


@dataclass
class Curtain(Shape):
    depth: float

    @staticmethod
    def fold(points: Floats) -> Floats:
        x = points[:, 0] + 0.05 * np.sin(0.9 * points[:, 1] + 2.3 * points[:, 0])
        return 0.075 * np.sin(11 * x + 1.7 * np.sin(2.9 * x)) + 0.05 * np.sin(4.7 * x + 1)

    def distance(self, origins: Floats, directions: Floats) -> Floats:
        forward = np.maximum(directions[:, 2], 1e-3)
        flat = (self.depth - origins[:, 2]) / forward
        folded = flat + self.fold(origins + flat[:, None] * directions) / forward
        return np.where(directions[:, 2] > 0.05, _ahead(folded), MISS)

    def normal(self, points: Floats) -> Floats:
        slope = (self.fold(points + vector(0.01, 0, 0)) - self.fold(points)) / 0.01
        return unit(slope[:, None] * vector(1, 0, 0) - vector(0, 0, 1))


@dataclass
class Ellipsoid(Shape):
    centre: Floats
    radii: Floats

    def local(self, points: Floats) -> Floats:
        return (points - self.centre) / self.radii

    def normal(self, points: Floats) -> Floats:
        return unit(self.local(points) / self.radii)

    def _closest_approach(self, origins: Floats, directions: Floats) -> tuple[Floats, Floats, Floats]:
        """How far along the ray, its squared distance from the centre in radii, and its squared speed."""
        start, heading = self.local(origins), directions / self.radii
        speed = dot(heading, heading)
        along = -dot(start, heading) / speed
        return along, np.maximum(dot(start, start) - along * along * speed, 0), speed

    def distance(self, origins: Floats, directions: Floats) -> Floats:
        along, gap, speed = self._closest_approach(origins, directions)
        return _ahead(np.where(gap < 1, along - np.sqrt(np.abs(1 - gap) / speed), 0))

    def light_passed(self, points: Floats, to_light: Floats) -> Floats:
        along, gap, speed = self._closest_approach(points, to_light)
        clearance = (np.sqrt(gap) - 1) / np.sqrt(speed) / np.maximum(along, 1e-4)
        return np.where(along > 0, smoothstep(-_PENUMBRA, _PENUMBRA, clearance), 1)

    def sky_passed(self, points: Floats, normals: Floats) -> Floats:
        offset = -self.local(points)
        squared = np.maximum(dot(offset, offset), 1)
        return np.asarray(1 - np.maximum(dot(normals, offset), 0) / (squared * np.sqrt(squared)))


@dataclass
class Board(Shape):
    """A rectangle, painted in coordinates of -1 to 1."""

    centre: Floats
    half_size: Floats
    turn: float  # degrees
    lean: float

    @cached_property
    def _axes(self) -> Floats:
        rotation = Rotation.from_euler("xy", (self.lean, self.turn), degrees=True)
        return np.asarray(rotation.as_matrix(), np.float32)

    def local(self, points: Floats) -> Floats:
        return (points - self.centre) @ self._axes[:, :2] / self.half_size

    def normal(self, points: Floats) -> Floats:
        return np.broadcast_to(-self._axes[:, 2], points.shape)

    def _crossing(self, origins: Floats, directions: Floats) -> tuple[Floats, Floats]:
        """How far along each ray the board's plane is, and how far outside the board's edge."""
        approach = directions @ self._axes[:, 2]
        along = (self.centre - origins) @ self._axes[:, 2] / np.where(np.abs(approach) < 1e-6, 1e-6, approach)
        outside = (np.abs(self.local(origins + along[:, None] * directions)) - 1) * self.half_size
        return along, np.maximum(outside[:, 0], outside[:, 1])

    def distance(self, origins: Floats, directions: Floats) -> Floats:
        along, outside = self._crossing(origins, directions)
        return _ahead(np.where(outside < 0, along, 0))

    def light_passed(self, points: Floats, to_light: Floats) -> Floats:
        along, outside = self._crossing(points, to_light)
        return np.where(along > 0, smoothstep(-_PENUMBRA, _PENUMBRA, outside / np.maximum(along, 1e-4)), 1)
