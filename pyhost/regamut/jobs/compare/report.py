"""A finished comparison, as a page, as JSON and as CSV."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from regamut.colour.conversion import Direction
from regamut.jobs.compare import figures
from regamut.jobs.compare.candidates import Candidate
from regamut.jobs.compare.footage import Footage, Sample
from regamut.pages.pictures import BrowserPicture, decoding, png_uri
from regamut.pages.plots import Cloud, chromaticity_diagram, figure_png, gamut_label, new_figure
from regamut.pages.writing import csv_text, finite, json_text, render_page
from regamut.pixels import Floats
from regamut.version import __version__

FORMAT, FORMAT_VERSION = "regamut-comparison", 1

_HEADINGS = {
    Direction.REDUCE: "Gamut reduction",
    Direction.EXTEND: "Gamut extension",
    Direction.NONE: "Colour conversion",
}
# A LUT baked from the first method scores this close to it, and a wipe between the two shows nothing.
_ALIKE = 0.03
# The lowest band starts above what rounding the pictures to 8 bits gives.
_DIFFERENCE_BANDS = (
    (1.5, "#27408b"),
    (3, "#1f7fa6"),
    (6, "#27b88c"),
    (12, "#b5d934"),
    (24, "#ffd24d"),
    (48, "#ffffff"),
)


@dataclass
class CandidateResult:
    """What is gathered of the reference or of one candidate."""

    name: str
    figures: list[dict[str, float]] = field(default_factory=list)  # for each sampled frame
    colours: list[Floats] = field(default_factory=list)
    pictures: list[BrowserPicture] = field(default_factory=list)  # for each frame that is shown
    overlays: list[str] = field(default_factory=list)

    @property
    def series(self) -> dict[str, list[float]]:
        return {name: [frame[name] for frame in self.figures] for name in self.figures[0]}

    @property
    def means(self) -> dict[str, float]:
        """Over the frames for which a figure is defined: a black frame has no structural content."""
        known = {name: [v for v in values if not math.isnan(v)] for name, values in self.series.items()}
        return {name: sum(values) / len(values) if values else math.nan for name, values in known.items()}


@dataclass(frozen=True)
class Comparison:
    footage: Footage
    samples: Sequence[Sample]
    shown: Sequence[int]  # places among the samples
    candidates: Sequence[Candidate]
    original: CandidateResult
    versions: Sequence[CandidateResult]
    measured_size: Sequence[int]

    def to_dict(self) -> dict[str, Any]:
        described = [
            {"name": candidate.name, "kind": candidate.kind, "settings": dict(candidate.settings)}
            | {"mean": version.means, "frames": version.figures}
            for candidate, version in zip(self.candidates, self.versions, strict=True)
        ]
        stored = {
            "format": FORMAT,
            "version": FORMAT_VERSION,
            "regamut": __version__,
            "input": self.footage.title,
            "spaces": self.footage.conversion.to_dict(),
            "direction": self.footage.conversion.direction.value,
            "measured_size": list(self.measured_size),
            "frames": [{"number": sample.number, "timecode": sample.timecode} for sample in self.samples],
            "reference": {"mean": self.original.means, "frames": self.original.figures},
            "candidates": described,
            "notes": self._notes(),
        }
        return dict(finite(stored))

    def json(self) -> str:
        return json_text(self.to_dict())

    def csv(self) -> str:
        names = [column.name for column in figures.columns(self.footage)]
        rows: list[Sequence[object]] = [["candidate", "frame", "timecode", *names]]
        for version in self.versions:
            rows.append([version.name, "mean", None, *map(version.means.get, names)])
            for sample, frame in zip(self.samples, version.figures, strict=True):
                rows.append([version.name, sample.number, sample.timecode, *map(frame.get, names)])
        return csv_text(rows)

    def page(self) -> str:
        footage, columns = self.footage, figures.page_columns(self.footage)
        means = [version.means for version in self.versions]
        cells = zip(*(column.cells([mean[column.name] for mean in means]) for column in columns), strict=True)
        return render_page(
            "compare.html",
            title=footage.title,
            heading=_HEADINGS[footage.conversion.direction],
            facts=self._facts(),
            smaller_gamut=gamut_label(figures.smaller_gamut(footage)),
            gamut_key=figures.overlay_key(footage),
            columns=columns,
            rows=list(zip((version.name for version in self.versions), cells, strict=True)),
            diagrams=[self._diagram(version) for version in (self.original, *self.versions)],
            glossary=[(candidate.name, candidate.description) for candidate in self.candidates],
            notes=self._notes(),
            data=self._script_data(),
        )

    def _script_data(self) -> dict[str, Any]:
        everything = [self.original, *self.versions]
        height, width, _ = self.samples[0].signal.shape
        frames = [
            {
                "label": self.samples[place].timecode or f"Frame {self.samples[place].number}",
                "pictures": [asdict(version.pictures[still]) for version in everything],
                "overlays": [version.overlays[still] for version in everything],
            }
            for still, place in enumerate(self.shown)
        ]
        spaces = {picture.space for version in everything for picture in version.pictures}
        return {
            "names": [version.name for version in everything],
            "opening": self._opening_pair(),
            "width": width,
            "height": height,
            "aspect": width * self.footage.pixel_aspect / height,
            "frames": frames,
            "spaces": {space: decoding(space) for space in spaces},
            "differenceBands": _DIFFERENCE_BANDS,
            "numbers": [sample.number for sample in self.samples],
            "figures": finite([version.series for version in self.versions]),
        }

    def _opening_pair(self) -> dict[str, int]:
        """The first candidate, beside a LUT of the user's, or else another method, or else the reference."""
        moved = [[version.means[name] for name in ("delta_e_1976", "mse")] for version in self.versions]
        rivals = (
            place + 1
            for kind in ("lut", "method")
            for place, candidate in enumerate(self.candidates)
            if candidate.kind == kind and not np.allclose(moved[place], moved[0], rtol=_ALIKE)
        )
        return {"a": next(rivals, 0), "b": 1}

    def _facts(self) -> list[str]:
        clip, conversion = self.footage.clip, self.footage.conversion
        facts = [f"{gamut_label(conversion.source.gamut)} → {gamut_label(conversion.target.gamut)}"]
        facts.append(f"{clip.width} × {clip.height}")
        if clip.kind != "still":
            facts.append(f"Frames {clip.numbers[0]} to {clip.numbers[-1]}")
        if self.footage.reference_clip or not self.footage.extends:
            share, gamut = self.original.means["outside_percent"], figures.smaller_gamut(self.footage)
            facts.append(
                f"{share:.1f}% of the {self.original.name.lower()} lies outside {gamut_label(gamut)}"
            )
        return facts

    def _notes(self) -> list[str]:
        footage, conversion = self.footage, self.footage.conversion
        notes = [*footage.notes, f"Target space {conversion.target}."]
        if conversion.source.peak > conversion.cube_top:
            notes.append(
                f"Highlights above {conversion.cube_top * conversion.reference_white:.0f} nits are dimmed "
                "to that level in the source, on the page and for the figures."
            )
        if footage.extends and not footage.reference_clip:
            notes.append("With no wide-gamut reference, the figures say how far colours moved, not how well.")
        notes.append("Metrics were taken at {} × {} pixels.".format(*self.measured_size))
        return notes

    def _diagram(self, version: CandidateResult) -> str:
        conversion, figure = self.footage.conversion, new_figure(4.2, 4.0)
        gamuts = list(dict.fromkeys([conversion.target.gamut, conversion.source.gamut]))
        chromaticity_diagram(figure.subplots(), gamuts, [Cloud(np.concatenate(version.colours))])
        return png_uri(figure_png(figure))
