"""What a bake reports: how far its file, read back, lies from the mapping."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from regamut.colour.conversion import Conversion
from regamut.colour.gamuts import xyz_d65_matrix
from regamut.errors import counted
from regamut.metrics.difference import delta_e_2000, delta_e_itp
from regamut.pixels import Floats

VERSION = 1


@dataclass(frozen=True)
class ErrorSummary:
    mean: float
    p99: float
    largest: float

    @classmethod
    def of(cls, differences: Floats) -> "ErrorSummary":
        return cls(float(differences.mean()), float(np.percentile(differences, 99)), float(differences.max()))

    def __str__(self) -> str:
        return f"mean {self.mean:.2f}, 99th percentile {self.p99:.2f}, largest {self.largest:.2f}"


@dataclass(frozen=True)
class BakedLut:
    """One file and its error. `held_out` says that the checked frames had no part in the fit."""

    path: Path
    shot: str | None
    size: int
    fitted_frames: int
    checked_frames: int
    checked_pixels: int
    held_out: bool
    ciede2000: ErrorSummary
    delta_e_itp: ErrorSummary

    def to_dict(self) -> dict[str, Any]:
        """As JSON values."""
        return {**asdict(self), "path": str(self.path)}

    def __str__(self) -> str:
        if not self.fitted_frames:
            made = "general"
            checked = f"the method's average behaviour, on {self.checked_pixels} colours between the nodes"
        else:
            made = f"fitted to {counted(self.fitted_frames, 'frame')}"
            use = "not used" if self.held_out else "also used"
            checked = (
                f"the spatial result, on {self.checked_pixels} pixels "
                f"of {counted(self.checked_frames, 'frame')} {use} in the fit"
            )
        return (
            f"{self.path}: {self.size} points, {made}\n  Error against {checked}\n"
            f"  CIEDE2000    {self.ciede2000}\n  Delta E ITP  {self.delta_e_itp}"
        )


def colour_errors(conversion: Conversion, wanted: Floats, found: Floats) -> tuple[ErrorSummary, ErrorSummary]:
    """CIEDE2000 and delta E ITP between two sets of signals in the target space."""
    target = conversion.target
    first, second = (
        target.decode(signal.astype(np.float64)) @ xyz_d65_matrix(target.gamut).T
        for signal in (wanted, found)
    )
    itp = delta_e_itp(first, second, conversion.reference_white)
    return ErrorSummary.of(delta_e_2000(first, second)), ErrorSummary.of(itp)


def report_of(luts: Sequence[BakedLut]) -> dict[str, Any]:
    """The JSON of `regamut bake`."""
    return {"version": VERSION, "luts": [lut.to_dict() for lut in luts]}
