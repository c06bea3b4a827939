"""The pictures that the node can put out: the result, mixed or not, and the views for judging it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from regamut.analysis import ShotAnalysis
from regamut.bands import on_every_core, row_bands
from regamut.colour.curves import Curve, Gamma, Pq
from regamut.colour.gamuts import D65, GAMUTS, Gamut
from regamut.colour.spaces import Space
from regamut.colour.spec import SideSpec
from regamut.metrics.excess import false_colour
from regamut.node.settings import Settings
from regamut.pixels import Floats, Pixels, straight_colour, to_codes, to_signal
from regamut.transform import Transform

WHITE_CHANGE = 50.0  # the ΔE ITP that "Amount of change" shows as white

# ΔE ITP (ITU-R BT.2100 and BT.2124), with LMS taken as a gamut so that the kernels do the costly part.
_LMS_TO_XYZ = GAMUTS["rec2020"].to_xyz @ np.linalg.inv([[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]])
_LONG, _MEDIUM, _SHORT = ((x / (x + y + z), y / (x + y + z)) for x, y, z in _LMS_TO_XYZ.T)
_LMS = Space(Gamut("LMS", (_LONG, _MEDIUM, _SHORT), D65), Pq())
_ITP = np.array([[2048, 2048, 0], [3305, -6806.5, 3501.5], [17933, -17390, -543]], np.float32) * (720 / 4096)

_BAND_PIXELS = 1 << 15


@dataclass(frozen=True)
class Viewport:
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

    def map(self, transform: Transform, shot: ShotAnalysis | None, out: Pixels | None = None) -> Pixels:
        """The window's result: in `out`, which may be the window itself, or else in a new float array."""
        premultiplied = self.premultiplied
        analysis = transform.analyse(
            self.frame, shot, premultiplied=premultiplied, pixel_aspect=self.pixel_aspect
        )
        return transform.apply(
            self.window,
            analysis,
            out=np.empty(self.window.shape, np.float32) if out is None else out,
            origin=(self.left, self.top),
            premultiplied=premultiplied,
        )


def draw(settings: Settings, viewport: Viewport, out: Pixels) -> None:
    """Fill `out`, which has the window's size and may be the window itself."""
    view = settings.values["view"]
    if view == "result" and settings.values["mix"] == 1 and out.shape == viewport.window.shape:
        viewport.map(settings.transform, settings.shot, out)
        return
    picture = _VIEWS[view](settings, viewport)
    channels = min(picture.shape[2], out.shape[2])

    def store(rows: slice) -> None:
        band = picture[rows, :, :channels]
        out[rows, :, :channels] = band if out.dtype == band.dtype else to_codes(band, out.dtype)
        out[rows, :, channels:] = to_codes(np.ones(1), out.dtype)

    _in_bands(store, out)


def _result(settings: Settings, viewport: Viewport, plain: Floats | None = None) -> Floats:
    result, mix = viewport.map(settings.transform, settings.shot), settings.values["mix"]
    if mix == 1:
        return result
    base = viewport.map(settings.plain_transform(), None) if plain is None else plain

    def blend(rows: slice) -> None:
        result[rows] = base[rows] + (result[rows] - base[rows]) * mix

    _in_bands(blend, result)
    target = settings.transform.conversion.target
    if target.gamut != target.space.gamut:
        # Between two codes of a gamut within a container lie codes that are a little outside it.
        _convert(settings, viewport, result)
    return result


def _split(settings: Settings, viewport: Viewport) -> Floats:
    plain = viewport.map(settings.plain_transform(), None)
    result = _result(settings, viewport, plain)
    edge = max(0, round(settings.values["split"] * viewport.frame.shape[1]) - viewport.left)
    result[:, :edge] = plain[:, :edge]
    return result


def _change(settings: Settings, viewport: Viewport) -> Floats:
    plain = viewport.map(settings.plain_transform(), None)
    result = _result(settings, viewport, plain)
    for picture in (plain, result):
        _convert(settings, viewport, picture, target=_LMS)

    def measure(rows: slice) -> None:
        steps = (result[rows] - plain[rows])[..., :3] @ _ITP.T
        change = np.sqrt(np.einsum("...c,...c", steps, steps))
        result[rows, :, :3] = np.minimum(change / WHITE_CHANGE, 1)[..., None]

    _in_bands(measure, result)
    # As a gamma-encoded grey, which looks about proportional.
    return _convert(
        settings, viewport, result, source=Space(settings.transform.conversion.target.gamut, Gamma(2.4))
    )


def _outside(settings: Settings, viewport: Viewport) -> Floats:
    conversion = settings.transform.conversion
    picture = np.empty(viewport.window.shape, np.float32)
    matrix = conversion.matrix.T.astype(np.float32)

    def mark(rows: slice) -> None:
        band = viewport.window[rows]
        signal, factor = straight_colour(band, viewport.premultiplied)
        light = conversion.source.decode(signal.astype(np.float32)) @ matrix
        picture[rows, :, :3] = false_colour(light, conversion.target.peak) * factor
        picture[rows, :, 3:] = to_signal(band[..., 3:])

    _in_bands(mark, picture)
    return _convert(settings, viewport, picture, source=Space(conversion.target.gamut, Curve()))


def _convert(
    settings: Settings,
    viewport: Viewport,
    picture: Floats,
    source: Space | None = None,
    target: Space | None = None,
) -> Floats:
    """Matrix and clip in place. A space that is not given is the node's target."""
    sides = (SideSpec(space) if space else settings.conversion.target for space in (source, target))
    return settings.plain_transform(*sides).apply(picture, out=picture, premultiplied=viewport.premultiplied)


def _in_bands(work: Callable[[slice], None], picture: Pixels) -> None:
    on_every_core(work, row_bands(picture.shape, _BAND_PIXELS))


_VIEWS: dict[str, Callable[[Settings, Viewport], Floats]] = {
    "result": _result,
    "outside": _outside,
    "change": _change,
    "split": _split,
}
