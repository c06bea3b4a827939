"""Which channels of a file are the picture. The rest (depth, mattes, normals, light passes) are data."""

from collections.abc import Sequence

from regamut.media.picture import ImageSpec, Layer

_COMPONENTS = {"r": 0, "red": 0, "g": 1, "green": 1, "b": 2, "blue": 2, "a": 3, "alpha": 3}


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


def picture_layers(specs: Sequence[ImageSpec], *, every_part: bool) -> list[list[Layer]]:
    """For each part, the layers to map: the first RGB layer of each stereo view, or of every TIFF page."""
    chosen: list[list[Layer]] = []
    views_seen = set()
    for number, spec in enumerate(specs):
        chosen.append([])
        views = spec.getattribute("multiView") or ()
        for prefix, layer in rgb_layers(spec).items():
            named = prefix.rpartition(".")[2]
            view = named if named in views[1:] else spec.get_string_attribute("view")
            key = number if every_part else view
            if key not in views_seen:
                views_seen.add(key)
                chosen[-1].append(layer)
    return chosen
