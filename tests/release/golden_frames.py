"""The frames that `vision` gave in the release, and how each is asked for. Add cases, but change none."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import OpenImageIO as oiio

from regamut import Mapper
from release.released_settings import RELEASED_SETTINGS

GOLDEN = Path(__file__).with_name("golden")


def read_picture(path):
    assert path.is_file(), f"{path} is missing"
    return oiio.ImageBuf(str(path)).get_pixels(oiio.FLOAT)


def scene(name):
    return read_picture(GOLDEN / f"input-{name}.png")


def assert_as_released(found, name, device):
    """Within 0.02 of a ten-bit code on the reference, of which the file's rounding takes 0.008."""
    wanted = read_picture(GOLDEN / f"{name}.png")
    assert found.shape == wanted.shape
    codes = 1023 * np.abs(found.astype(float) - wanted)
    # Near black the curve magnifies single precision's rounding: the release's kernels are 0.53 out there.
    allowed = 0.02 if device == "reference" else np.where(wanted < 0.1, 0.8, 0.3)
    assert (codes <= allowed).all(), f"{name} is up to {codes.max():.2f} ten-bit codes from the release"


def paler(frame):
    """Dimmer too, so that a shot which holds it has other statistics than the frame alone."""
    return 0.5 * frame.mean(axis=-1, keepdims=True) + 0.1 * frame


@dataclass(frozen=True)
class Case:
    scene: str
    source: str
    target: str
    options: dict = field(default_factory=dict)
    in_shot: bool = False
    stretch: int = 1  # each column is mapped this many times over, and one of them is kept
    pixel_aspect: float = 1.0

    def render(self, device):
        options = self.options | ({} if "method" in self.options else RELEASED_SETTINGS)
        mapper = Mapper(self.source, self.target, device=device, **options)
        frame = scene(self.scene).repeat(self.stretch, axis=1)
        shot = mapper.analyse_shot([frame, *[paler(frame)] * 39]) if self.in_shot else None
        return mapper.apply(frame, shot, pixel_aspect=self.pixel_aspect)[:, :: self.stretch]


_STRONG = {"strength": 1.6, "protection": 0.3, "brightness": 0.2, "detail": 1.7, "surround": 2.5}
_GENTLE = {"strength": 0.6, "protection": 0.0, "brightness": 1.8, "detail": 0.5, "surround": 0.5}
_PQ = "rec2020:pq"

CASES = {
    "extend": Case("sdr", "rec709", "p3-d65"),
    "extend-strong": Case("sdr", "rec709", "rec2020", _STRONG),
    "extend-gentle": Case("sdr", "srgb", "p3-dci", _GENTLE),
    "extend-shot": Case("sdr", "rec709", "p3-d65", in_shot=True),
    "extend-1360-wide": Case("sdr", "rec709", "p3-d65", stretch=10),
    "extend-2584-wide": Case("sdr", "p3-d65", "rec2020", stretch=19),
    "extend-into-pq": Case("sdr", "rec709", _PQ, {"target_gamut": "p3-d65", "reference_white": 100}),
    "reduce": Case("sdr", "p3-d65", "rec709"),
    "reduce-strong": Case("sdr", "rec2020", "rec709", _STRONG),
    "reduce-gentle": Case("sdr", "rec2020", "p3-d65", _GENTLE),
    "reduce-anamorphic": Case("sdr", "rec2020", "rec709", pixel_aspect=2.0),
    "reduce-unadapted": Case("sdr", "p3-dci", "rec709", {"adapt": False}),
    "reduce-1360-wide": Case("sdr", "rec2020", "rec709", stretch=10),
    "reduce-2584-wide": Case("sdr", "rec2020", "rec709", stretch=19),
    "pq-kept-to-p3": Case("pq", _PQ, _PQ, {"target_gamut": "p3-d65"}),
    "pq-kept-extended": Case("pq", "p3-d65:pq", _PQ),
    "hlg-kept-to-p3": Case("sdr", "rec2020:hlg", "rec2020:hlg", {"target_gamut": "p3-d65"}),
    "pq-to-sdr": Case("pq", _PQ, "rec709"),
    "pq-to-sdr-strong": Case("pq", _PQ, "p3-d65", {"source_peak": 4000, **_STRONG}),
    "pq-to-sdr-same-gamut": Case("pq", _PQ, "rec2020"),
    "pq-to-sdr-extended": Case("pq", "p3-d65:pq", "rec2020"),
    "hlg-to-sdr": Case("sdr", "rec2020:hlg", "rec709"),
    "pq-to-lower-peak": Case("pq", _PQ, "p3-d65:pq", {"source_peak": 4000, "target_peak": 600}),
    # Few enough of this shot's pixels are above the peak that the curve is only partly applied.
    "pq-to-lower-peak-shot": Case("pq", _PQ, "p3-d65:pq", {"target_peak": 1000}, in_shot=True),
    "zamir2020-extend": Case("sdr", "rec709", "p3-d65", {"method": "zamir2020"}),
    "zamir2020-reduce": Case("sdr", "p3-d65", "rec709", {"method": "zamir2020"}),
}
