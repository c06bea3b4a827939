"""Every metric that gives one figure for two pictures. Reports and the docs follow this table."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from regamut.errors import InputError
from regamut.metrics import difference, fidelity
from regamut.metrics.image_difference import WINDOW_RADIUS, cid, icid
from regamut.pixels import Floats

Measure: TypeAlias = Callable[[Floats, Floats], float]


@dataclass(frozen=True)
class Score:
    name: str  # the key in JSON and CSV
    label: str
    summary: str
    _measure: Measure
    lower_is_better: bool = True
    # For a figure that can miss on either side. Nearest to this is then best: rank by `error`.
    ideal: float | None = None
    smallest_side: int = 1

    def measure(self, reference: Floats, test: Floats) -> float:
        """Of two H×W×3 XYZ pictures. NaN where it is undefined, as for a picture smaller than its window."""
        if reference.shape != test.shape or reference.ndim != 3 or reference.shape[2] != 3:
            raise InputError(
                f"{self.label} needs two H×W×3 pictures of one size, not {reference.shape} and {test.shape}"
            )
        return self._measure(reference, test) if min(test.shape[:2]) >= self.smallest_side else math.nan

    def error(self, figure: float) -> float:
        """A figure turned so that lower is better, whatever the metric."""
        if self.ideal is not None:
            return abs(figure - self.ideal)
        return figure if self.lower_is_better else -figure


def _mean_of(per_pixel: Callable[[Floats, Floats], Floats]) -> Measure:
    return lambda reference, test: float(per_pixel(reference, test).mean())


def _on_codes(measure: Measure) -> Measure:
    return lambda reference, test: measure(fidelity.code_values(reference), fidelity.code_values(test))


_WINDOW = 2 * WINDOW_RADIUS + 1
_SCORES = (
    Score("cid", "CID", "Colour image difference, in a substitute for LAB2000HL", cid, smallest_side=_WINDOW),
    Score("icid", "iCID", "Improved CID, in a substitute for LAB2000HL", icid, smallest_side=_WINDOW),
    Score("delta_e_1976", "ΔE 1976", "Mean CIE 1976 colour difference", _mean_of(difference.delta_e_1976)),
    Score("delta_e_1994", "ΔE 1994", "Mean CIE 1994 colour difference", _mean_of(difference.delta_e_1994)),
    Score("delta_e_2000", "ΔE 2000", "Mean CIEDE2000 colour difference", _mean_of(difference.delta_e_2000)),
    Score("delta_e_itp", "ΔE ITP", "Mean BT.2124 difference, white at 203 nits",
          _mean_of(difference.delta_e_itp)),
    Score("psnr", "PSNR", "Peak signal-to-noise ratio, in dB", _on_codes(fidelity.peak_signal_to_noise),
          lower_is_better=False),
    Score("mse", "MSE", "Mean square error", _on_codes(fidelity.mean_square_error)),
    Score("lmse", "LMSE", "Laplacian mean square error", _on_codes(fidelity.laplacian_error)),
    Score("sc", "SC", "Structural content", _on_codes(fidelity.structural_content), ideal=1.0),
    Score("nae", "NAE", "Normalised absolute error", _on_codes(fidelity.normalised_absolute_error)),
    Score("md", "MD", "Maximum difference", _on_codes(fidelity.maximum_difference)),
    Score("ad", "AD", "Mean absolute difference", _on_codes(fidelity.absolute_difference)),
    Score("ad_signed", "Signed AD", "Mean signed difference", _on_codes(fidelity.average_difference),
          ideal=0.0),
)  # fmt: skip
SCORES = {score.name: score for score in _SCORES}
