"""The mastering display that is true of a PQ result."""

from regamut.colour.conversion import Conversion, Direction
from regamut.colour.curves import PQ_PEAK, Pq
from regamut.colour.gamuts import GAMUTS, Gamut
from regamut.colour.spaces import Space
from regamut.media.tags.hdr10 import MasteringDisplay

_USUAL_PEAK, _USUAL_BLACK = 1000.0, 0.0001  # cd/m²


def mastering_display(
    target: Space, conversion: Conversion | None, source: MasteringDisplay | None
) -> MasteringDisplay:
    """What the user named; else the source's, where it still holds; else all that the result can hold.

    Of what a LUT does, for which there is no `conversion`, nothing is known.
    """
    if conversion is None:
        return MasteringDisplay(_shown(target.gamut).numbers, PQ_PEAK, _USUAL_BLACK)
    if source is None or not isinstance(conversion.source.curve, Pq):
        source = MasteringDisplay(None, None, None)
    side = conversion.target
    unmoved = conversion.direction is Direction.NONE and side.asked.gamut is None
    primaries = (unmoved and source.gamut and source.chromaticities) or _shown(side.gamut).numbers
    ceiling = min(conversion.ceiling * conversion.reference_white, PQ_PEAK)
    if not conversion.source.stated_peak or conversion.source.asked.peak_is_the_files:
        ceiling = source.peak or max(ceiling, _USUAL_PEAK)
    peak = side.stated_peak or ceiling
    black = source.black if source.black is not None and 0 <= source.black < 5 else _USUAL_BLACK
    return MasteringDisplay(primaries, round(peak), black)


def _shown(gamut: Gamut) -> Gamut:
    return gamut if gamut.is_real else GAMUTS["rec2020"]
