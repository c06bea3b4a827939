"""Which channels of a file are the picture. The rest (depth, mattes, normals, light passes) are data."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from regamut.errors import InputError
from regamut.media.picture import ImageSpec, Layer

_COMPONENTS = {"r": 0, "red": 0, "g": 1, "green": 1, "b": 2, "blue": 2, "a": 3, "alpha": 3}
# What renderers and compositors call the finished picture. An earlier line wins.
_BEAUTY_NAMES = (
    r"rgba?|subimage0+|composite\.(combined|image)",
    r"(.*\.)?(beauty|bty|combined|final ?image|rgba?|rgb[ _]color|ci?)",
)
_DATA_NAMES = (
    r".*crypto.*|(.*\.)?(ao|occlusion|[npz]|normals?|position|depth|motion|vector|uv|id|matte|mask)\d*"
)
_NAMES_SHOWN = 12


@dataclass(frozen=True)
class _Candidate:
    part: int
    channels: Layer
    name: str  # the same in each stereo view
    view: str
    aliases: tuple[str, ...]


def rgb_layers(spec: ImageSpec) -> dict[str, Layer]:
    """Every set of R, G and B channels by its prefix, the one without a prefix first."""
    found: dict[str, dict[int, int]] = {"": {}}
    for index, name in enumerate(spec.channelnames):
        prefix, _, component = name.rpartition(".")
        if component.lower() in _COMPONENTS:
            found.setdefault(prefix, {})[_COMPONENTS[component.lower()]] = index
    return {
        prefix: tuple(index for _, index in sorted(channels.items()))
        for prefix, channels in found.items()
        if channels.keys() >= {0, 1, 2}
    }


def is_grey(spec: ImageSpec) -> bool:
    names = spec.channelnames
    return names[0] == "Y" and not {"RY", "BY", "X"} & set(names) and not rgb_layers(spec)


def page_layers(specs: Sequence[ImageSpec]) -> list[list[Layer]]:
    """Outside EXR, each page is a picture."""
    return [list(rgb_layers(spec).values())[:1] for spec in specs]


def exr_layers(specs: Sequence[ImageSpec], wanted: str | None, file: object) -> tuple[list[list[Layer]], str]:
    """For each part, the layers to map: the picture in each stereo view. Then its name, if it has rivals."""
    candidates = list(_candidates(specs))
    chosen = _beauty(candidates) if wanted is None else _called(wanted, candidates)
    names = list(dict.fromkeys(each.name for each in candidates))
    if candidates and len({each.name for each in chosen}) != 1:
        listed = ", ".join(names[:_NAMES_SHOWN]) + (", ..." if len(names) > _NAMES_SHOWN else "")
        cause = "does not say which layer is the picture"
        if wanted is not None:
            cause = f"has {'more than one' if chosen else 'no'} RGB layer called {wanted!r}"
        raise InputError(f"{file} {cause}; choose with --layer from {listed}")
    first_of_view = {each.view: each for each in reversed(chosen)}.values()
    layers = [
        [each.channels for each in chosen if each.part == part and each in first_of_view]
        for part in range(len(specs))
    ]
    return layers, chosen[0].name if len(names) > 1 else ""


def _beauty(candidates: list[_Candidate]) -> list[_Candidate]:
    for pattern in _BEAUTY_NAMES:
        if found := [each for each in candidates if re.fullmatch(pattern, each.name, re.IGNORECASE)]:
            return found
    colour = [each for each in candidates if not re.fullmatch(_DATA_NAMES, each.name, re.IGNORECASE)]
    # Where all the others have a prefix, plain R, G and B are the picture, whatever their part is called.
    plain = [each for each in colour if "rgba" in each.aliases]
    return plain if len({each.part for each in colour}) == 1 and plain else colour


def _called(wanted: str, candidates: list[_Candidate]) -> list[_Candidate]:
    exact = [each for each in candidates if each.name == wanted]
    return exact or [each for each in candidates if wanted.lower() in each.aliases]


def _candidates(specs: Sequence[ImageSpec]) -> Iterator[_Candidate]:
    layers = [rgb_layers(spec) for spec in specs]
    parts_with = Counter(prefix for found in layers for prefix in found)
    for number, spec in enumerate(specs):
        views = spec.getattribute("multiView") or ()
        views = (views,) if isinstance(views, str) else views
        part, part_view = spec.get_string_attribute("name"), spec.get_string_attribute("view")
        plain_part = re.sub(rf"(^|[._])({re.escape(part_view)}|main)$", "", part) if len(specs) > 1 else ""
        for prefix, channels in layers[number].items():
            rest, _, last = prefix.rpartition(".")
            own, view = (rest, last) if last in (*views, part_view) else (prefix, "")
            name = own or plain_part or "rgba"
            if own and plain_part and not plain_part.startswith(own) and parts_with[prefix] > 1:
                name = f"{plain_part}.{own}"
            view = view or part_view or next(iter(views), "")
            aliases = (name, name.rpartition(".")[2], prefix, part, view, *(() if own else ("rgb", "rgba")))
            yield _Candidate(number, channels, name, view, tuple(each.lower() for each in aliases if each))
