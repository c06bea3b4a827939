"""The pictures that the node can put out: the result, mixed or not, and the views for judging it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from regamut.analysis import ShotAnalysis
from regamut.arrays import Floats, Pixels
from regamut.colour.gamuts import xyz_d65_matrix
from regamut.frames import PixelFaults, straight_colour, to_codes, to_signal
from regamut.mapper import Mapper
from regamut.metrics.difference import delta_e_itp
from regamut.metrics.excess import false_colour
from regamut.node.settings import Settings

WHITE_CHANGE = 50.0  # the ΔE ITP that "Amount of change" shows as white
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
    view, mapper = settings.values["view"], settings.mapper
    if view == "result" and settings.values["mix"] == 1 and out.shape == shown.window.shape:
        shown.map(mapper, settings.shot, out)
        return
    picture = _VIEWS[view](settings, shown)
    channels = min(picture.shape[2], out.shape[2])
    for rows in _bands(picture):
        band = picture[rows, :, :channels]
        out[rows, :, :channels] = band if out.dtype == band.dtype else to_codes(band, out.dtype)
    out[..., channels:] = to_codes(np.ones(1), out.dtype)


def _result(settings: Settings, shown: Shown, plain: Floats | None = None) -> Floats:
    result, mix = shown.map(settings.mapper, settings.shot), settings.values["mix"]
    if mix == 1:
        return result
    plain = shown.map(settings.plain_mapper(), None) if plain is None else plain
    for rows in _bands(result):
        result[rows, :, :3] = plain[rows, :, :3] * (1 - mix) + result[rows, :, :3] * mix
    target = settings.mapper._conversion.target
    if target.gamut != target.space.gamut:
        # Between two codes of a gamut within a container lie codes that are a little outside it.
        into_gamut = settings.plain_mapper(
            source=target.space, source_gamut=target.gamut, source_peak=target.stated_peak
        )
        into_gamut.apply(result, out=result, premultiplied=shown.premultiplied, faults=PixelFaults())
    return result


def _split(settings: Settings, shown: Shown) -> Floats:
    plain = shown.map(settings.plain_mapper(), None)
    result = _result(settings, shown, plain)
    edge = max(0, round(settings.values["split"] * shown.frame.shape[1]) - shown.left)
    result[:, :edge] = plain[:, :edge]
    return result


def _change(settings: Settings, shown: Shown) -> Floats:
    conversion = settings.mapper._conversion
    plain = shown.map(settings.plain_mapper(), None)
    result = _result(settings, shown, plain)
    to_xyz = xyz_d65_matrix(conversion.target.gamut).T
    for rows in _bands(result):
        (before, _), (after, factor) = (
            straight_colour(each[rows], shown.premultiplied) for each in (plain, result)
        )
        first, second = (conversion.target.decode(signal) @ to_xyz for signal in (before, after))
        share = np.minimum(delta_e_itp(first, second, conversion.reference_white) / WHITE_CHANGE, 1)
        # As light, squared, so that the grey looks about proportional.
        result[rows, :, :3] = conversion.target.encode(np.repeat(share[..., None] ** 2, 3, axis=-1)) * factor
    return result


def _outside(settings: Settings, shown: Shown) -> Floats:
    conversion = settings.mapper._conversion
    picture = np.empty(shown.window.shape, np.float32)
    for rows in _bands(picture):
        band = shown.window[rows]
        signal, factor = straight_colour(band, shown.premultiplied)
        light = conversion.source.decode(signal) @ conversion.matrix.T
        picture[rows, :, :3] = conversion.target.encode(false_colour(light, conversion.target.peak)) * factor
        picture[rows, :, 3:] = to_signal(band[..., 3:])
    return picture


def _bands(picture: Pixels) -> Iterator[slice]:
    """Few enough rows at a time for NumPy's temporaries to stay in the cache."""
    height, width, _ = picture.shape
    rows = max(1, _BAND_PIXELS // width)
    return (slice(top, top + rows) for top in range(0, height, rows))


_VIEWS: dict[str, Callable[[Settings, Shown], Floats]] = {
    "result": _result,
    "outside": _outside,
    "change": _change,
    "split": _split,
}
