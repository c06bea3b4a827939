"""The pictures that the node can put out: the result, mixed or not, and the views for judging it."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from regamut.bands import on_every_core, row_bands
from regamut.colour.curves import Curve, Gamma, Pq
from regamut.colour.gamuts import D65, GAMUTS, Gamut
from regamut.colour.spaces import Space
from regamut.colour.spec import SideSpec
from regamut.metrics.excess import EXCESS_BANDS, NEAR_BLACK, channel_range, false_colour
from regamut.node.brightest import light_limit
from regamut.node.legends import Entry, Patch
from regamut.node.settings import Settings
from regamut.node.viewport import Viewport
from regamut.pixels import Floats, Pixels, straight_colour, to_codes, to_signal

WHITE_CHANGE = 50.0  # the ΔE ITP that "Amount of change" shows as white
FULL_MARKS = 0.1  # the light below which "Out of gamut" fades its marks, since noise is much of them

# ΔE ITP (ITU-R BT.2100 and BT.2124), with LMS taken as a gamut so that the kernels do the costly part.
_LMS_TO_XYZ = GAMUTS["rec2020"].to_xyz @ np.linalg.inv([[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]])
_LONG, _MEDIUM, _SHORT = ((x / (x + y + z), y / (x + y + z)) for x, y, z in _LMS_TO_XYZ.T)
_LMS = Space(Gamut("LMS", (_LONG, _MEDIUM, _SHORT), D65), Pq())
_ITP = np.array([[2048, 2048, 0], [3305, -6806.5, 3501.5], [17933, -17390, -543]], np.float32) * (720 / 4096)

_GREY = Gamma(2.4)  # in which "Amount of change" looks about proportional
_BAND_PIXELS = 1 << 15

_OUTSIDE_LEGEND: list[Entry] = [
    (None, "OUTSIDE BY"),
    *((false_colour(np.array([[1, 0, -1.1 * least]]))[0], f"{least:.0%}+") for least, _ in EXCESS_BANDS),
    (false_colour(np.full((1, 3), 2.0), 1)[0], "TOO BRIGHT"),
]
_CHANGE_LEGEND: list[Entry] = [
    (None, "CHANGE IN ΔE ITP"),
    *((_GREY.decode(np.full(3, step / 5)), f"{WHITE_CHANGE * step / 5:.0f}") for step in range(5)),
    (np.ones(3), f"{WHITE_CHANGE:.0f}+"),
]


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


def _plain(settings: Settings, viewport: Viewport) -> Floats:
    conversion = settings.transform.conversion
    source, target = conversion.source, conversion.target
    # In a working space it keeps to no limit, so that Mix 0 leaves the timeline's picture as it was.
    unlimited = conversion.scene_referred and settings.values["method"] != "clip"
    picture = viewport.map(
        settings.plain_transform(target=SideSpec(target.space) if unlimited else None), None
    )
    if (limit := light_limit(settings, viewport)) is None:
        return picture
    # No limit is below white, so darker codes need not be decoded.
    safe = target.encode(np.eye(3)).max(axis=-1).min()

    def clip(rows: slice) -> None:
        band = picture[rows]
        bright = np.ones(band.shape[:2], bool) if viewport.premultiplied else channel_range(band)[1] > safe
        signal, factor = straight_colour(viewport.window[rows][bright][None], viewport.premultiplied)
        light = target.decode(band[bright][None, :, :3] / factor)
        most = limit(source.decode(signal))
        clipped = target.encode(np.minimum(light, most)) * factor
        band[bright, :3] = np.where((light > most).any(axis=-1, keepdims=True), clipped, band[bright, :3])[0]

    _in_bands(clip, picture)
    return picture


def _result(settings: Settings, viewport: Viewport, plain: Floats | None = None) -> Floats:
    result, mix = viewport.map(settings.transform, settings.shot), settings.values["mix"]
    if mix == 1:
        return result
    base = _plain(settings, viewport) if plain is None else plain

    def blend(rows: slice) -> None:
        result[rows] = base[rows] + (result[rows] - base[rows]) * mix

    _in_bands(blend, result)
    conversion = settings.transform.conversion
    if conversion.target.gamut != conversion.target.space.gamut and not conversion.scene_referred:
        # Between two codes of a gamut within a container lie codes that are a little outside it.
        _convert(settings, viewport, result)
    return result


def _split(settings: Settings, viewport: Viewport) -> Floats:
    plain = _plain(settings, viewport)
    result = _result(settings, viewport, plain)
    edge = round(settings.values["split"] * viewport.frame.shape[1])
    left = np.s_[:, : max(0, edge - viewport.left)]
    result[left] = plain[left]
    return _with(viewport.canvas.split(edge, "PLAIN", "RESULT"), settings, viewport, result)


def _change(settings: Settings, viewport: Viewport) -> Floats:
    plain = _plain(settings, viewport)
    result = _result(settings, viewport, plain)
    for picture in (plain, result):
        _convert(settings, viewport, picture, target=_LMS)

    def measure(rows: slice) -> None:
        steps = (result[rows] - plain[rows])[..., :3] @ _ITP.T
        change = np.sqrt(np.einsum("...c,...c", steps, steps))
        result[rows, :, :3] = np.minimum(change / WHITE_CHANGE, 1)[..., None]

    _in_bands(measure, result)
    _convert(settings, viewport, result, source=Space(settings.transform.conversion.target.gamut, _GREY))
    return _with(viewport.canvas.legend(_CHANGE_LEGEND), settings, viewport, result)


def _outside(settings: Settings, viewport: Viewport) -> Floats:
    conversion = settings.transform.conversion
    picture = np.empty(viewport.window.shape, np.float32)
    matrix = conversion.matrix.T.astype(np.float32)
    limit = light_limit(settings, viewport)
    peak = conversion.ceiling if math.isinf(conversion.target.peak) else conversion.target.peak

    def mark(rows: slice) -> None:
        band = viewport.window[rows]
        signal, factor = straight_colour(band, viewport.premultiplied)
        source = conversion.source.decode(signal.astype(np.float32))
        light = source @ matrix
        marked = false_colour(light, limit(source)[..., 0] if limit else peak)
        picture[rows, :, :3] = _faded_in_shadows(marked, light) * factor
        picture[rows, :, 3:] = to_signal(band[..., 3:])

    _in_bands(mark, picture)
    _convert(settings, viewport, picture, source=Space(conversion.target.gamut, Curve()))
    return _with(viewport.canvas.legend(_OUTSIDE_LEGEND), settings, viewport, picture)


def _faded_in_shadows(marked: Floats, light: Floats) -> Floats:
    smallest, largest = channel_range(light)
    dim = (smallest < 0) & (largest > NEAR_BLACK) & (largest < FULL_MARKS)
    share = ((largest[dim, None] - NEAR_BLACK) / (FULL_MARKS - NEAR_BLACK)) ** 2
    marked[dim] = share * marked[dim] + (1 - share) * false_colour(np.maximum(light[dim], 0))
    return marked


def _with(patches: Iterable[Patch], settings: Settings, viewport: Viewport, picture: Floats) -> Floats:
    for patch in patches:
        viewport.paint(picture, patch, settings.transform.conversion.target)
    return picture


def _convert(
    settings: Settings,
    viewport: Viewport,
    picture: Floats,
    source: Space | None = None,
    target: Space | None = None,
) -> Floats:
    """Matrix and clip in place. A space that is not given is the node's target."""
    own = settings.transform.conversion.target.spec
    sides = (SideSpec(space) if space else own for space in (source, target))
    return settings.plain_transform(*sides).apply(picture, out=picture, premultiplied=viewport.premultiplied)


def _in_bands(work: Callable[[slice], None], picture: Pixels) -> None:
    on_every_core(work, row_bands(picture.shape, _BAND_PIXELS))


_VIEWS: dict[str, Callable[[Settings, Viewport], Floats]] = {
    "result": _result,
    "outside": _outside,
    "change": _change,
    "split": _split,
}
