"""The set: dolls, fruit and a colour chart on a walnut table, before a curtain washed by coloured LEDs."""

from dataclasses import dataclass

from regamut.jobs.demo import surfaces
from regamut.jobs.demo.shapes import Board, Curtain, Ellipsoid, Floor, Shape, vector
from regamut.jobs.demo.surfaces import Paint
from regamut.pixels import Floats

CAMERA, LOOKS_AT, FIELD_WIDTH = vector(0, 1.9, -9), vector(0, 1.12, 0), 0.68
CIRCUITS = 3


@dataclass(frozen=True)
class Lamp:
    peak: float | None  # nm; None is white
    position: Floats
    aim: Floats
    power: float  # the light that reaches `aim`
    spread: float  # the beam's half angle, in degrees
    circuit: int  # lamps on one circuit dim together
    casts_shadows: bool = False


_TABLE_LAMPS = (
    Lamp(None, vector(-3.2, 6, -6.5), vector(0.3, 0.7, -0.2), 1.3, 31, 0, casts_shadows=True),
    Lamp(None, vector(4, 1.5, -8), vector(1, 0.8, 0), 0.13, 22, 0),
    Lamp(632, vector(-5, 3.2, 2.6), vector(-0.5, 0.8, 0), 1.3, 28, 1, casts_shadows=True),
    Lamp(492, vector(5.5, 2.8, 2.4), vector(1, 0.8, 0), 1.3, 28, 2, casts_shadows=True),
)
_UPLIGHTS = tuple(
    Lamp(peak, vector(x, -2.2, 0.8), vector(x, 0.9, 3.2), power, 30, circuit)
    for peak, x, power, circuit in (
        (628, -3.4, 1.9, 1),
        (628, -1.9, 1.5, 1),
        (450, -0.3, 0.7, 2),
        (468, 1.3, 1.35, 2),
        (503, 3.3, 0.8, 1),
    )
)


@dataclass(frozen=True)
class Prop:
    shape: Shape
    paint: Paint
    lamps: tuple[Lamp, ...] = _TABLE_LAMPS
    ambient: float = 0.04


def _ball(x: float, z: float, radius: float, paint: Paint, stretch: float = 1.0) -> Prop:
    return Prop(Ellipsoid(vector(x, radius, z), vector(radius * stretch, radius, radius)), paint)


def _doll(x: float, z: float, size: float, head: Paint, clothes: Paint) -> tuple[Prop, Prop]:
    return (
        Prop(Ellipsoid(vector(x, 0.42 * size, z), size * vector(0.44, 0.82, 0.44)), clothes),
        Prop(Ellipsoid(vector(x, 1.52 * size, z), size * vector(0.36, 0.36, 0.36)), head),
    )


PROPS = (
    Prop(Floor(), surfaces.walnut),
    Prop(Curtain(3.2), surfaces.linen, _UPLIGHTS, ambient=0.002),
    Prop(Board(vector(-1.68, 0.72, 0.5), vector(1.06, 0.73), turn=-16, lean=9), surfaces.colour_chart),
    *_doll(0.05, 0.5, 1.08, surfaces.face("South Asian", 0.12, -0.3), surfaces.knitting("VS9", "White")),
    *_doll(1.1, 0.75, 1.24, surfaces.face("African", 0.1, 0.0), surfaces.knitting("VS3", "VS1")),
    *_doll(2.1, 0.2, 0.98, surfaces.face("Caucasian", 0.7, 0.35), surfaces.knitting("red", "White")),
    _ball(-0.72, -0.9, 0.31, surfaces.peel("orange")),
    _ball(-1.42, -1.25, 0.19, surfaces.peel("VS6"), stretch=1.2),
    _ball(0.62, -1.0, 0.27, surfaces.lacquer("Black", mirror=0.75)),
    _ball(1.36, -1.2, 0.2, surfaces.lacquer("VS11")),
    _ball(-0.05, -1.45, 0.13, surfaces.lacquer("VS1")),
)
