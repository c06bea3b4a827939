"""The figures of docs/method.md: `vision` beside `clip`, `zamir2020` and FFmpeg's perceptual intent."""

import argparse
from collections.abc import Callable, Iterable
from dataclasses import astuple

import numpy as np

from peers import FfmpegPerceptual
from pictures import each_picture
from regamut import Mapper, map_image
from regamut.colour.gamuts import xyz_d65_matrix
from regamut.colour.spaces import parse_space
from regamut.metrics.image_difference import icid
from regamut.metrics.reduction import outside_gamut, reduction_figures
from regamut.pixels import Floats, to_codes, to_signal

METHODS = ("clip", "zamir2020", "vision")
LEFT_OUT = ("face_stripes", "f35_still_life")  # under 2% of each is outside BT.709


def xyz(signal: Floats, name: str) -> Floats:
    space = parse_space(name)
    return space.curve.decode(signal.astype(np.float64)) @ xyz_d65_matrix(space.gamut).T


def wide_pictures() -> list[Floats]:
    return [picture[::2, ::2] for name, picture in each_picture("wide") if name not in LEFT_OUT]


def by_ffmpeg(picture: Floats) -> Floats:
    ffmpeg = FfmpegPerceptual(picture.shape[1], picture.shape[0])
    return to_signal(ffmpeg(ffmpeg.frame(to_codes(picture, np.dtype(np.uint16)))).to_ndarray())


def reduction(source: str, target: str, pictures: Iterable[Floats]) -> None:
    mappers: dict[str, Callable[[Floats], Floats]] = {
        method: Mapper(source, target, method=method).apply for method in METHODS
    }
    if (source, target) == ("rec2020", "rec709"):
        mappers["FFmpeg"] = by_ffmpeg
    gamut = parse_space(target).gamut
    figures = [
        [
            astuple(reduction_figures(xyz(p, source), xyz(apply(p), target), gamut))
            for apply in mappers.values()
        ]
        for p in pictures
    ]
    means = dict(zip(mappers, np.nanmean(figures, axis=0), strict=True))
    if "FFmpeg" in means:
        means["vision / FFmpeg"] = means["vision"] / means["FFmpeg"]
    print(f"\n{f'{source} to {target}':22}{'iCID':>9}{'hue':>9}{'texture':>9}{'in gamut':>9}")
    for name, row in means.items():
        print(f"  {name:20}{row[0]:9.5f}" + "".join(f"{figure:9.3f}" for figure in row[1:]))


def extension() -> None:
    originals = [picture[::2, ::2] for _, picture in each_picture("wide")]
    narrow = [map_image(picture, "rec2020", "rec709", method="clip") for picture in originals]
    to_narrow = np.linalg.inv(xyz_d65_matrix(parse_space("rec709").gamut))
    print(f"\n{'clipped, and extended':22}{'iCID':>9}  share outside BT.709")
    for method in ("sds", *METHODS):
        mapper = Mapper("rec709", "rec2020", method=method)
        results = [xyz(mapper.apply(picture), "rec2020") for picture in narrow]
        difference = np.mean([icid(xyz(a, "rec2020"), b) for a, b in zip(originals, results, strict=True)])
        outside = np.mean([outside_gamut(result @ to_narrow.T).mean() for result in results])
        print(f"  {method:20}{difference:9.4f}{outside:9.3f}")


def main() -> None:
    tables: dict[str, Callable[[], None]] = {
        "rec2020": lambda: reduction("rec2020", "rec709", wide_pictures()),
        "p3": lambda: reduction(
            "p3-d65", "rec709", (map_image(p, "rec2020", "p3-d65", method="clip") for p in wide_pictures())
        ),
        "toy": lambda: reduction("srgb", "toy", (picture[::2, ::2] for _, picture in each_picture("kodak"))),
        "extension": extension,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", choices=tables, help="default: all")
    wanted = parser.parse_args().table
    for name in [wanted] if wanted else tables:
        tables[name]()


if __name__ == "__main__":
    main()
