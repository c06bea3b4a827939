"""`regamut demo`: the main jobs, run on a generated shot."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from regamut.colour.conversion import Conversion
from regamut.colour.spec import ConversionSpec
from regamut.jobs.bake.job import bake
from regamut.jobs.compare.job import compare
from regamut.jobs.demo import shot
from regamut.jobs.demo.folder import check_folder, fill_folder
from regamut.jobs.demo.poster import Row, poster
from regamut.jobs.render.job import map_file
from regamut.media.opening import open_clip
from regamut.media.still.writer import write_picture
from regamut.pages.plots import gamut_label
from regamut.pixels import Floats, to_signal

PICTURE, REPORT, LUT = "side-by-side.png", "report.html", "rec2020-to-rec709.cube"
WIDTH, LUT_SIZE = 960, 33

_WIDE, _NARROW, _CINEMA = shot.SPACE, "rec709", "p3-d65"
_SOURCE, _REDUCED, _EXTENDED = "source/dolls.####.png", "reduced/dolls.####.png", "extended/dolls.####.png"
_NUMBERS = range(1001, 1001 + shot.FRAMES)
_REDUCTION_WORDS = "Reduction", "Clipped", "Look at the folds of the red curtain."
_EXTENSION_WORDS = (
    "Extension",
    "Converted only",
    "Both are drawn paler, so that an sRGB screen shows the difference.",
)


def run_demo(folder: Path, *, device: str | None, overwrite: bool, log: Callable[[str], None]) -> None:
    frames = [_frame(sequence, number) for sequence in (_SOURCE, _REDUCED, _EXTENDED) for number in _NUMBERS]
    names = [
        PICTURE,
        LUT,
        REPORT,
        *(str(Path(REPORT).with_suffix(kind)) for kind in (".json", ".csv")),
        *frames,
    ]
    check_folder(folder, names, overwrite)
    with tempfile.TemporaryDirectory(prefix="regamut-") as scratch:
        _make(Path(scratch), device, log)
        check_folder(folder, names, overwrite)  # Someone may have saved a file there meanwhile.
        fill_folder(folder, names, Path(scratch))


def _make(folder: Path, device: str | None, log: Callable[[str], None]) -> None:
    source, reduced, extended = folder / _SOURCE, folder / _REDUCED, folder / _EXTENDED
    log("Rendering a shot in BT.2020, lit by LEDs")
    for number, pixels in zip(_NUMBERS, shot.shoot(WIDTH), strict=True):
        write_picture(folder / _frame(_SOURCE, number), pixels, _WIDE)
    log("Reducing it to BT.709")
    map_file(source, reduced, _WIDE, _NARROW, shots="whole", device=device)
    log("Extending that to P3-D65")
    map_file(reduced, extended, _NARROW, _CINEMA, shots="whole", device=device)
    log("Baking the reduction into a LUT")
    bake(source, folder / LUT, _WIDE, _NARROW, size=LUT_SIZE, device=device)
    log("Comparing the method, the LUT and plain clipping")
    compare(source, folder / REPORT, _WIDE, _NARROW, luts=folder / LUT, baked=False, samples=3, device=device)
    rows = [
        _row(source, reduced, Conversion(ConversionSpec.of(_WIDE, _NARROW)), *_REDUCTION_WORDS),
        _row(reduced, extended, Conversion(ConversionSpec.of(_NARROW, _CINEMA)), *_EXTENSION_WORDS),
    ]
    write_picture(folder / PICTURE, poster(rows), "srgb")


def _row(before: Path, after: Path, conversion: Conversion, kind: str, plain_name: str, remark: str) -> Row:
    source, target = conversion.source, conversion.target
    light = source.decode(_middle_frame(before))
    panels = [(plain_name, light @ conversion.matrix.T), ("regamut", target.decode(_middle_frame(after)))]
    heading = f"{kind}: {gamut_label(source.gamut)} → {gamut_label(target.gamut)}"
    return Row(heading, remark, source.gamut, target.gamut, light, panels)


def _middle_frame(sequence: Path) -> Floats:
    return to_signal(next(open_clip(sequence).read([_NUMBERS[len(_NUMBERS) // 2]])).pixels)


def _frame(sequence: str, number: int) -> str:
    return sequence.replace("####", str(number))
