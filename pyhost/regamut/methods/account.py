"""What a model will do to a conversion, in sentences for a log."""

from collections.abc import Iterator

from regamut.colour.cinema import CINEMA_GAMUTS
from regamut.colour.conversion import Conversion, Direction
from regamut.methods.model import Model

_VERBS = {Direction.EXTEND: "Extending", Direction.REDUCE: "Reducing", Direction.NONE: "Converting"}


def describe(conversion: Conversion, model: Model, method: str, device: str) -> list[str]:
    lines = [
        f"{_VERBS[conversion.direction]} {conversion} with {method} on {device}",
        *describe_whites(conversion),
    ]
    if (
        conversion.direction is Direction.EXTEND
        and conversion.target.space.is_working
        and not model.only_converts
    ):
        lines.append(
            f"The target is a working space: colours are extended as far as {conversion.extension_limit}, "
            "and --method clip only converts"
        )
    ceiling = conversion.ceiling if model.keeps_open_range else conversion.cube_top
    if conversion.source.peak > ceiling:
        fate = "tone-mapped with a Naka-Rushton curve" if model.tone_maps else "clipped"
        lines.append(
            f"Highlights above {ceiling * conversion.reference_white:.0f} nits are {fate} "
            f"(reference white is {conversion.reference_white:g} nits)"
        )
    return lines


def describe_whites(conversion: Conversion) -> Iterator[str]:
    source = conversion.source
    if source.white_is_assumed:
        others = " or ".join(f"--from-gamut {gamut}" for gamut in CINEMA_GAMUTS if gamut != source.gamut)
        yield f"X'Y'Z' states no white; that of {source.gamut} is taken (or add {others})"
    if source.gamut.white != conversion.target.gamut.white:
        adapted = conversion.adapt and not (source.gamut.is_xyz or conversion.target.gamut.is_xyz)
        yield "The whites differ: " + ("adapted with Bradford" if adapted else "not adapted")
