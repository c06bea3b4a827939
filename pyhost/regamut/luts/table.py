"""A baked table."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from regamut.luts import steps
from regamut.luts.lattice import Lattice
from regamut.luts.lut import Lut
from regamut.pixels import Floats, Pixels

_ROWS_AT_ONCE = 1 << 15


@dataclass(frozen=True, eq=False)
class Table:
    """`values` is size×size×size×3, indexed by red, green and blue, in the range that the file has."""

    lattice: Lattice
    values: Floats
    linear_output: bool = False

    def apply(self, pixels: Pixels, out: Pixels | None = None, *, premultiplied: bool = False) -> Pixels:
        """As `Lut.apply`."""
        return self._lut.apply(pixels, out, premultiplied=premultiplied)

    @property
    def row_format(self) -> str:
        """Six decimals are finer than a 16-bit code, but would flatten the shadows of linear light."""
        return " ".join(["%.10f" if self.linear_output else "%.6f"] * 3)

    @property
    def red_fastest(self) -> Floats:
        return self.values.transpose(2, 1, 0, 3).reshape(-1, 3)

    def file_steps(self) -> list[steps.Step]:
        """The shaper, if there is one, and the cube."""
        if self.lattice.linear_top is None:
            return [steps.Cube(self.values)]
        with np.errstate(invalid="ignore"):  # the signalling NaNs
            halves = np.nan_to_num(np.arange(1 << 16, dtype=np.uint16).view(np.float16).astype(np.float64))
        shaper = np.clip(self.lattice.position(halves), 0, 1) + 0.0
        return [steps.curves(np.repeat(shaper[:, None], 3, 1), half_domain=True), steps.Cube(self.values)]

    @cached_property
    def _lut(self) -> Lut:
        inner = self.file_steps()
        return Lut([steps.to_legal(), *inner, steps.from_legal()] if self.lattice.legal else inner)


def format_rows(rows: Floats, row_format: str) -> Iterator[str]:
    """Lines of text, many at a time. The % operator takes no notice of the locale."""
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        part = rows[start : start + _ROWS_AT_ONCE] + 0.0  # no negative zero
        yield (f"{row_format}\n" * len(part)) % tuple(part.ravel().tolist())
