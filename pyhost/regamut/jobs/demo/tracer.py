"""A small ray tracer: soft shadows, highlights and one reflection. Each circuit's light is kept apart."""

import numpy as np

from regamut.jobs.demo.scene import CAMERA, CIRCUITS, FIELD_WIDTH, LOOKS_AT, PROPS, Lamp, Prop
from regamut.jobs.demo.shapes import MISS, dot, smoothstep, unit, vector
from regamut.jobs.demo.spectra import lamp_colours
from regamut.jobs.demo.surfaces import Coat
from regamut.pixels import Floats

_SUBSAMPLES = 2  # along each side of a pixel
_ROWS_AT_ONCE = 12


def render(width: int, height: int) -> Floats:
    """H×W×CIRCUITS×3 of linear BT.2020."""
    forward = unit(LOOKS_AT - CAMERA)
    right = vector(1, 0, 0)
    down = np.cross(right, forward)
    across, along = (
        ((np.arange(side * _SUBSAMPLES, dtype=np.float32) + 0.5) / _SUBSAMPLES - side / 2)
        * FIELD_WIDTH
        / width
        for side in (width, height)
    )
    bands = []
    for rows in np.split(along, range(0, len(along), _ROWS_AT_ONCE * _SUBSAMPLES)[1:]):
        directions = unit(forward + across[:, None] * right + rows[:, None, None] * down).reshape(-1, 3)
        light = _trace(np.broadcast_to(CAMERA, directions.shape), directions, reflect=True)
        bands.append(light.reshape(-1, _SUBSAMPLES, width, _SUBSAMPLES, CIRCUITS, 3).mean(axis=(1, 3)))
    return np.concatenate(bands)


def _by_axis(vectors: Floats) -> Floats:
    """Stored with each axis in one run, on which NumPy is several times faster."""
    return np.asfortranarray(vectors, np.float32)


def _trace(origins: Floats, directions: Floats, *, reflect: bool) -> Floats:
    origins, directions = _by_axis(origins), _by_axis(directions)
    distances = np.array([prop.shape.distance(origins, directions) for prop in PROPS])
    nearest, distance = distances.argmin(axis=0), distances.min(axis=0)
    light = np.zeros((len(origins), CIRCUITS, 3), np.float32)
    for index, prop in enumerate(PROPS):
        rays = np.flatnonzero((nearest == index) & (distance < MISS))
        if rays.size:
            heading = _by_axis(directions[rays])
            points = _by_axis(origins[rays]) + distance[rays, None] * heading
            light[rays] = _shade(prop, points, heading, reflect=reflect)
    return light


def _shade(prop: Prop, points: Floats, directions: Floats, *, reflect: bool) -> Floats:
    coat = prop.paint(prop.shape.local(points))
    normals = unit(_by_axis(prop.shape.normal(points) + coat.bump))
    others = [other.shape for other in PROPS if other is not prop]
    light = np.zeros((len(points), CIRCUITS, 3), np.float32, order="F")

    sky = prop.ambient * (1 + 0.5 * normals[:, 1]) * coat.shade
    openness = np.ones(len(points), np.float32)
    for shape in others:
        openness *= shape.sky_passed(points, normals)
    light[:, 0] = sky[:, None] * lamp_colours(None)[1][coat.pigment]
    for lamp in prop.lamps:
        to_lamp, arriving = _beam(lamp, points)
        if not arriving.any():
            continue
        for shape in others if lamp.casts_shadows else ():
            arriving *= shape.light_passed(points, to_lamp)
        light[:, lamp.circuit] += arriving[:, None] * _scattered(lamp, coat, normals, to_lamp, directions)
    light *= openness[:, None, None]

    if coat.mirror and reflect:
        facing = dot(normals, directions)
        fresnel = coat.mirror + 0.7 * (1 - coat.mirror) * (1 - np.abs(facing)) ** 5
        mirrored = _trace(points, directions - 2 * facing[:, None] * normals, reflect=False)
        light += fresnel[:, None, None] * mirrored
    return light


def _beam(lamp: Lamp, points: Floats) -> tuple[Floats, Floats]:
    """The direction of the lamp from each point, and how much of its light arrives."""
    offset, throw = lamp.position - points, lamp.position - lamp.aim
    to_lamp = unit(offset)
    cone = smoothstep(float(np.cos(np.radians(lamp.spread))), 1, to_lamp @ unit(throw))
    return to_lamp, lamp.power * cone * dot(throw, throw) / dot(offset, offset)


def _scattered(lamp: Lamp, coat: Coat, normals: Floats, to_lamp: Floats, directions: Floats) -> Floats:
    own_colour, pigments = lamp_colours(lamp.peak)
    facing = dot(normals, to_lamp)
    diffuse = np.maximum((facing + coat.softness) / (1 + coat.softness), 0) ** (1 + coat.softness)
    light = (diffuse * coat.shade)[:, None] * pigments[coat.pigment]
    if np.any(coat.gloss):
        glint = np.maximum(dot(normals, unit(to_lamp - directions)), 0) ** coat.sharpness
        light += (coat.gloss * glint * smoothstep(0, 0.2, facing))[:, None] * own_colour
    return np.asarray(light)
