"""The pictures that the node can put out: the result, mixed or not, and the views for judging it."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from regamut.analysis import ShotAnalysis
from regamut.arrays import Floats, Pixels
from regamut.colour.curves import Curve, Gamma, Pq
from regamut.colour.gamuts import D65, GAMUTS, Gamut
from regamut.colour.spaces import Space
from regamut.frames import PixelFaults, straight_colour, to_codes, to_signal
from regamut.mapper import Mapper
from regamut.metrics.excess import false_colour
from regamut.node.settings import Settings

WHITE_CHANGE = 50.0  # the ΔE ITP that "Amount of change" shows as white

# ΔE ITP (ITU-R BT.2100 and BT.2124), with LMS taken as a gamut so that the kernels do the costly part.
_LMS_TO_XYZ = GAMUTS["rec2020"].to_xyz @ np.linalg.inv([[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]])
_LONG, _MEDIUM, _SHORT = ((x / (x + y + z), y / (x + y + z)) for x, y, z in _LMS_TO_XYZ.T)
_LMS = Space(Gamut("LMS", (_LONG, _MEDIUM, _SHORT), D65), Pq())
_ITP = np.array([[2048, 2048, 0], [3305, -6806.5, 3501.5], [17933, -17390, -543]], np.float32) * (720 / 4096)

_BAND_PIXELS = 1 << 15


@dataclass(frozen=True)
class Shown:
    """A frame, and the window of it that is wanted."""

    frame: Pixels
    left: int
    top: int
    width: int
    height: int
    premultiplied: bool
    pixel_aspect: float

    @property
    def window(self) -> Pixels:
        return self.frame[self.top : self.top + self.height, self.left : self.left + self.width]

    def map(self, mapper: Mapper, shot: ShotAnalysis | None, out: Pixels | None = None) -> Pixels:
        """The window's result: in `out`, which may be the window itself, or else in a new float array."""
        premultiplied = self.premultiplied
        analysis = mapper.analyse(
            self.frame, shot, premultiplied=premultiplied, pixel_aspect=self.pixel_aspect
        )
        return mapper.apply(
            self.window,
            analysis,
            out=np.empty(self.window.shape, np.float32) if out is None else out,
            origin=(self.left, self.top),
            premultiplied=premultiplied,
            faults=PixelFaults(),
        )


def draw(settings: Settings, shown: Shown, out: Pixels) -> None:
    """Fill `out`, which has the window's size and may be the window itself."""
    view = settings.values["view"]
    if view == "result" and settings.values["mix"] == 1 and out.shape == shown.window.shape:
        shown.map(settings.mapper, settings.shot, out)
        return
    picture = _VIEWS[view](settings, shown)
    channels = min(picture.shape[2], out.shape[2])

    def store(rows: slice) -> None:
        band = picture[rows, :, :channels]
        out[rows, :, :channels] = band if out.dtype == band.dtype else to_codes(band, out.dtype)
        out[rows, :, channels:] = to_codes(np.ones(1), out.dtype)

    _in_bands(store, out)


def _result(settings: Settings, shown: Shown, plain: Floats | None = None) -> Floats:
    result, mix = shown.map(settings.mapper, settings.shot), settings.values["mix"]
    if mix == 1:
        return result
    base = shown.map(settings.plain_mapper(), None) if plain is None else plain

    def blend(rows: slice) -> None:
        result[rows] = base[rows] + (result[rows] - base[rows]) * mix

    _in_bands(blend, result)
    target = settings.mapper._conversion.target
    if target.gamut != target.space.gamut:
        # Between two codes of a gamut within a container lie codes that are a little outside it.
        _convert(settings, shown, result)
    return result


def _split(settings: Settings, shown: Shown) -> Floats:
    plain = shown.map(settings.plain_mapper(), None)
    result = _result(settings, shown, plain)
    edge = max(0, round(settings.values["split"] * shown.frame.shape[1]) - shown.left)
    result[:, :edge] = plain[:, :edge]
    return result


def _change(settings: Settings, shown: Shown) -> Floats:
    plain = shown.map(settings.plain_mapper(), None)
    result = _result(settings, shown, plain)
    for picture in (plain, result):
        _convert(settings, shown, picture, target=_LMS)

    def measure(rows: slice) -> None:
        steps = (result[rows] - plain[rows])[..., :3] @ _ITP.T
        change = np.sqrt(np.einsum("...c,...c", steps, steps))
        result[rows, :, :3] = np.minimum(change / WHITE_CHANGE, 1)[..., None]

    _in_bands(measure, result)
    # As a gamma-encoded grey, which looks about proportional.
    return _convert(
        settings, shown, result, source=Space(settings.mapper._conversion.target.gamut, Gamma(2.4))
    )


def _outside(settings: Settings, shown: Shown) -> Floats:
    conversion = settings.mapper._conversion
    picture = np.empty(shown.window.shape, np.float32)
    matrix = conversion.matrix.T.astype(np.float32)

    def mark(rows: slice) -> None:
        band = shown.window[rows]
        signal, factor = straight_colour(band, shown.premultiplied)
        light = conversion.source.decode(signal.astype(np.float32)) @ matrix
        picture[rows, :, :3] = false_colour(light, conversion.target.peak) * factor
        picture[rows, :, 3:] = to_signal(band[..., 3:])

    _in_bands(mark, picture)
    return _convert(settings, shown, picture, source=Space(conversion.target.gamut, Curve()))


def _convert(settings: Settings, shown: Shown, picture: Floats, **other: Space) -> Floats:
    """Matrix and clip in place. The source and the target are the node's target, unless `other` names one."""
    options = settings.conversion
    for side in ("source", "target"):
        for part in ("", "_gamut", "_peak"):
            options[side + part] = None if side in other else options["target" + part]
    mapper = settings.plain_mapper(**options | other)
    return mapper.apply(picture, out=picture, premultiplied=shown.premultiplied, faults=PixelFaults())


def _in_bands(work: Callable[[slice], None], picture: Pixels) -> None:
    """On every core, and few enough rows at a time for NumPy's temporaries to stay in the cache."""
    height, width, _ = picture.shape
    rows = max(1, _BAND_PIXELS // width)
    with ThreadPoolExecutor(os.cpu_count()) as threads:
        list(threads.map(work, (slice(top, top + rows) for top in range(0, height, rows))))


_VIEWS: dict[str, Callable[[Settings, Shown], Floats]] = {
    "result": _result,
    "outside": _outside,
    "change": _change,
    "split": _split,
}
