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
_SEQUENCES = tuple(f"{name}/dolls.####.png" for name in ("source", "reduced", "extended", "hdr", "sdr"))
_SOURCE, _REDUCED, _EXTENDED, _HDR, _SDR = _SEQUENCES
_CAMERA = "dolls-aces.exr"
_PALER = "Drawn paler, so that an sRGB screen shows the difference."
_NUMBERS = range(1001, 1001 + shot.FRAMES)


def run_demo(folder: Path, *, device: str | None, overwrite: bool, log: Callable[[str], None]) -> None:
    frames = [_frame(sequence, number) for sequence in _SEQUENCES for number in _NUMBERS]
    names = [
        PICTURE,
        LUT,
        _CAMERA,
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
    source, reduced, extended, hdr, sdr = (folder / sequence for sequence in _SEQUENCES)
    log("Rendering a shot lit by LEDs, and mastering it in BT.2020 for SDR and for HDR")
    lights = shot.light_frames(WIDTH)
    write_picture(folder / _CAMERA, shot.camera_original(lights[0]), "aces2065-1")
    for sequence, space in ((_SOURCE, _WIDE), (_HDR, shot.HDR_SPACE)):
        for number, pixels in zip(_NUMBERS, shot.master(lights, hdr=sequence == _HDR), strict=True):
            write_picture(folder / _frame(sequence, number), pixels, space)
    log("Reducing the SDR master to BT.709")
    map_file(source, reduced, _WIDE, _NARROW, shots="whole", device=device)
    log("Extending that to P3-D65")
    map_file(reduced, extended, _NARROW, _CINEMA, shots="whole", device=device)
    log("Tone-mapping the HDR master to BT.709")
    map_file(hdr, sdr, shot.HDR_SPACE, _NARROW, source_peak=shot.HDR_PEAK, shots="whole", device=device)
    log("Baking the reduction into a LUT")
    bake(source, folder / LUT, _WIDE, _NARROW, size=LUT_SIZE, device=device)
    log("Comparing the method, the LUT and plain clipping")
    compare(source, folder / REPORT, _WIDE, _NARROW, luts=folder / LUT, baked=False, samples=3, device=device)
    rows = [
        _row(source, reduced, _WIDE, _NARROW, "Reduction", "Clipped"),
        _row(
            hdr,
            sdr,
            shot.HDR_SPACE,
            _NARROW,
            "HDR to SDR",
            "Clipped",
            f"From a master of {shot.HDR_PEAK} nits.",
        ),
        _row(reduced, extended, _NARROW, _CINEMA, "Extension", "Converted only", _PALER),
    ]
    write_picture(folder / PICTURE, poster(rows), "srgb")


def _row(
    before: Path, after: Path, start: str, end: str, kind: str, plain_name: str, remark: str = ""
) -> Row:
    conversion = Conversion(ConversionSpec.of(start, end))
    source, target = conversion.source, conversion.target
    light, mapped = source.decode(_middle_frame(before)), target.decode(_middle_frame(after))
    heading = f"{kind}: {gamut_label(source.gamut)} → {gamut_label(target.gamut)}"
    return Row(
        heading, remark, source.gamut, target.gamut, light, plain_name, light @ conversion.matrix.T, mapped
    )


def _middle_frame(sequence: Path) -> Floats:
    return to_signal(next(open_clip(sequence).read([_NUMBERS[len(_NUMBERS) // 2]])).pixels)


def _frame(sequence: str, number: int) -> str:
    return sequence.replace("####", str(number))
