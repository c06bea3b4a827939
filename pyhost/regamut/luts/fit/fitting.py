"""A table fitted to a shot: the method's average behaviour, plus a smooth correction from its pixels."""

import math
from functools import cached_property

import numpy as np

from regamut.analysis import ShotAnalysis
from regamut.errors import InputError
from regamut.luts.fit.correction import Correction
from regamut.luts.fit.greys import balance_rings
from regamut.luts.fit.ramps import keep_channels_rising, keep_lightness_rising
from regamut.luts.fit.sampling import Sampler
from regamut.luts.interpolation import interpolate, node_positions
from regamut.luts.lattice import SHAPER_GAMMA, Lattice
from regamut.luts.table import Table
from regamut.pixels import Floats, Pixels
from regamut.transform import Transform

# What the surround adds is smooth, so a finer table needs no finer correction.
_LARGEST_CORRECTION = 33
_UNSTATED_TOP = 16.0  # of linear light: four stops above white
_NO_LIGHT = 1e-12  # what a method's guards against dividing by 0 may add to black
_REACH = 0.02  # pixels further than this outside the table say nothing of the colours on its faces


class LutFit:
    """Add a shot's frames, then solve. With no frames the table is the general LUT."""

    def __init__(
        self,
        transform: Transform,
        size: int = 33,
        shot: ShotAnalysis | None = None,
        *,
        legal: bool = False,
        pixel_aspect: float = 1.0,
    ) -> None:
        self._transform, self._shot = transform, shot
        self.lattice = choose_lattice(transform, size, legal)
        self.linear_output = transform.conversion.target.curve.is_linear
        self.sampler = Sampler(transform, shot, pixel_aspect)
        self._correction = Correction(min(size, _LARGEST_CORRECTION))

    def add(self, frame: Pixels, premultiplied: bool = False, *, pixels: int = 1 << 17) -> None:
        """Map the frame, and fit to at most `pixels` of it."""
        signal, result = self.sampler.sample(frame, premultiplied, pixels)
        positions = self.lattice.position(signal)
        if positions.size and (positions.min() < -_REACH or positions.max() > 1 + _REACH):
            reached = (np.abs(positions - 0.5) <= 0.5 + _REACH).all(axis=1)
            positions, result = positions[reached], result[reached]
        expected = interpolate(self._average, positions)
        self._correction.add(positions, (result - expected) / self._visible_step(expected))

    def solve(self) -> Table:
        values = average = self._average
        if self._correction.pixels:
            nodes = node_positions(self.lattice.size)
            correction = interpolate(self._correction.solve(), nodes).reshape(average.shape)
            limits = self._limits(average)
            values = np.clip(average + correction * self._visible_step(average), *limits)
            values = keep_lightness_rising(values, average, self._transform.conversion.target)
            values = balance_rings(keep_channels_rising(values, average, *limits), *limits)
        return Table(self.lattice, np.maximum(self.lattice.to_file_range(values), 0), self.linear_output)

    @cached_property
    def _average(self) -> Floats:
        signals = self.lattice.node_signals()
        if not self.lattice.legal:
            values = self._map(signals)
        else:
            # Black and white fall between nodes, and come out right only if the table runs straight on
            # past them. So an outer node mirrors the colour as far inside.
            edge = np.clip(signals, 0, 1)
            both = self._map(np.concatenate([edge, 2 * edge - signals]))
            values = 2 * both[: len(edge)] - both[len(edge) :]
        values = values.reshape(*(self.lattice.size,) * 3, 3)
        return balance_rings(values, *self._limits(values))

    def _map(self, signals: Floats) -> Floats:
        target = self._transform.conversion.target
        values = self._transform.map_colours(signals, self._shot)
        values[(np.abs(target.decode(values)) < _NO_LIGHT).all(axis=1)] = target.encode(np.zeros((1, 3)))
        return values

    def _visible_step(self, result: Floats) -> Floats | float:
        """The unit of the correction: in linear light, an error shows more in the shadows."""
        if not self.linear_output:
            return 1.0
        return np.asarray(np.maximum(result.max(axis=-1, keepdims=True), 1e-6) ** (1 - 1 / SHAPER_GAMMA))

    def _limits(self, average: Floats) -> tuple[Floats, Floats]:
        """The least and the most for each entry. Only a legal table's outer nodes pass the target's."""
        conversion = self._transform.conversion
        target = conversion.target
        top = target.peak if self.linear_output else 1.0
        if math.isfinite(conversion.ceiling) and target.gamut == target.space.gamut:
            top = float(target.encode(np.full((1, 3), conversion.ceiling)).max())
        first_code, last_code = self.lattice.from_file_range(np.array([0.0, max(top, 1.0)]))
        return np.clip(average, first_code, 0), np.clip(average, top, last_code)


def choose_lattice(transform: Transform, size: int, legal: bool) -> Lattice:
    source, target = transform.conversion.source, transform.conversion.target
    if legal and (source.curve.is_linear or target.curve.is_linear):
        raise InputError("linear light has no legal range; use the full range, or a space with a curve")
    if not source.curve.is_linear:
        return Lattice(size, legal)
    top = source.peak
    if math.isinf(top):
        # Spend nodes on highlights only if the method tells them from white.
        white, highlight = transform.map_colours(np.array([[1.0] * 3, [_UNSTATED_TOP] * 3]))
        top = 1.0 if np.allclose(white, highlight, atol=1e-3) else _UNSTATED_TOP
    return Lattice(size, linear_top=top)
