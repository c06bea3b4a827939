"""The figures of docs/method.md: `vision` in each job, beside libplacebo, FFmpeg and ACES."""

import argparse
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import astuple
from typing import Any, TypeAlias

import numpy as np

from masters import (
    BT709,
    HDR,
    P3,
    SCENE,
    Scene,
    bright_scenes,
    built_in_transform,
    camera_scenes,
    converted,
    decode,
    encode,
    wide_scenes,
    xyz,
)
from peers import to_bt709_peers
from pictures import each_picture
from regamut import Mapper, map_image
from regamut.colour.spaces import parse_space
from regamut.metrics.image_difference import icid
from regamut.metrics.reduction import oklab_distance, outside_gamut, reduction_figures, texture_error
from regamut.metrics.tone_mapping import tone_figures
from regamut.pixels import Floats

Mappers: TypeAlias = dict[str, Callable[[Floats], Floats]]
Figures: TypeAlias = Mapping[str, Sequence[float]]  # of one picture, by candidate

REDUCTION_COLUMNS = "iCID", "hue", "texture", "in gamut"
LEFT_OUT = ("face_stripes", "f35_still_life")  # under 2% of each is outside BT.709


def table(title: str, columns: Sequence[str], pictures: Iterable[Figures]) -> None:
    measured = list(pictures)
    if not measured:
        print(f"\n{title}: skipped, because no picture is of this kind")
        return
    print(f"\n{f'{title} ({len(measured)})':44}" + "".join(f"{column:>13}" for column in columns))
    for name in measured[0]:
        means = np.nanmean([figures[name] for figures in measured], axis=0)
        print(f"  {name:42}" + "".join(f"{mean:z13.4f}" for mean in means), flush=True)


def ours(source: str, target: str, *methods: str, **controls: float) -> Mappers:
    """`vision`, the same with each of `controls` alone, and other methods."""
    mappers: Mappers = {"vision": Mapper(source, target).apply}
    for control, value in controls.items():
        options: dict[str, Any] = {control: value}
        mappers[f"vision, {control} {value:g}"] = Mapper(source, target, **options).apply
    return mappers | {method: Mapper(source, target, method=method).apply for method in methods}


def results(mappers: Mappers, picture: Floats) -> dict[str, Floats]:
    return {name: apply(picture) for name, apply in mappers.items()}


def reduced(picture: Floats, source: str, target: str, candidates: Mapping[str, Floats]) -> Figures:
    original, gamut = xyz(picture, source), parse_space(target).gamut
    return {
        name: astuple(reduction_figures(original, xyz(c, target), gamut)) for name, c in candidates.items()
    }


def p3_masters() -> None:
    mappers = ours(P3, BT709, "clip", "zamir2020", hold_hue=1) | to_bt709_peers(P3)
    figures = (
        reduced(s.p3, P3, BT709, results(mappers, s.p3) | {"ACES 2.0": s.bt709}) for s in wide_scenes()
    )
    table("P3 masters to BT.709", REDUCTION_COLUMNS, figures)


def photographs(folder: str, source: str, target: str) -> None:
    mappers = ours(source, target, "clip", "zamir2020") | (to_bt709_peers(source) if target == BT709 else {})
    pictures = (picture[::2, ::2] for name, picture in each_picture(folder) if name not in LEFT_OUT)
    figures = (reduced(picture, source, target, results(mappers, picture)) for picture in pictures)
    table(f"Photographs, {source} to {target}", REDUCTION_COLUMNS, figures)


def hdr_masters(space: str) -> None:
    mappers = ours(space, BT709, shading=0) | to_bt709_peers(space)

    def figures(scene: Scene) -> Figures:
        master = encode(decode(scene.hdr, HDR), space)
        candidates = results(mappers, master) | {"ACES 2.0": scene.bt709}
        original = xyz(master, space)
        return {name: astuple(tone_figures(original, xyz(c, BT709))) for name, c in candidates.items()}

    columns = "shading", "flat", "hue", "saturation", "level"
    table(f"HDR masters, {space} to BT.709", columns, map(figures, bright_scenes()))


def extension() -> None:
    mappers = ours(BT709, P3, "clip", "hcm", "zamir2020", reach=0)

    def figures(scene: Scene) -> Iterable[Figures]:
        wide = scene.p3[::2, ::2]
        original, lost = xyz(wide, P3), outside_gamut(converted(decode(wide, P3), P3, BT709))
        clipped = [map_image(wide, P3, BT709, method=method) for method in ("xy-clip", "clip")]
        for narrow in (*clipped, scene.bt709[::2, ::2]):
            extended = {name: xyz(result, P3) for name, result in results(mappers, narrow).items()}
            yield {
                name: (icid(original, result), 100 * oklab_distance(original[lost], result[lost]))
                for name, result in extended.items()
            }

    versions = (version for scene in wide_scenes() for version in figures(scene))
    table("BT.709 versions, extended to P3", ("iCID", "lost colours"), versions)


def camera_colours() -> None:
    def by_aces(light: Floats) -> Floats:
        compressed = built_in_transform("ACES-LMT - ACES 1.3 Reference Gamut Compression", light)
        return converted(compressed, SCENE, "acescg")

    mappers = ours(SCENE, "acescg", "clip") | {"ACES reference gamut compression": by_aces}

    def figures(scene: Scene) -> Figures:
        original, plain = xyz(scene.light, SCENE), converted(scene.light, SCENE, "acescg")
        outside, inside = outside_gamut(plain), plain.min(axis=-1) >= 0

        def row(apply: Callable[[Floats], Floats]) -> list[float]:
            result, brighter = apply(scene.light), apply(4 * scene.light) / 4
            largest, colours = result[outside].max(axis=-1), xyz(result, "acescg")
            return [
                texture_error(original, colours, outside),
                100 * oklab_distance(original[inside], colours[inside]),
                np.percentile(np.log2(plain[outside].max(axis=-1) / largest), 99),
                100 * (np.abs(brighter - result)[outside].max(axis=-1) / largest).max(),
                100 * outside_gamut(result).mean(),
            ]

        return {name: row(apply) for name, apply in mappers.items()}

    columns = "texture", "in gamut", "stops lost", "exposure %", "outside %"
    table("Camera frames, ACES2065-1 to ACEScg", columns, map(figures, camera_scenes()))


def main() -> None:
    tables: dict[str, Callable[[], None]] = {
        "p3": p3_masters,
        "pq": lambda: hdr_masters(HDR),
        "hlg": lambda: hdr_masters("rec2020:hlg"),
        "extension": extension,
        "camera": camera_colours,
        "rec2020": lambda: photographs("wide", "rec2020", BT709),
        "toy": lambda: photographs("kodak", "srgb", "toy"),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", choices=tables, help="default: all")
    warnings.filterwarnings("ignore", ".*negative pixels")  # camera frames have them
    wanted = parser.parse_args().table
    for name in [wanted] if wanted else tables:
        tables[name]()


if __name__ == "__main__":
    main()
