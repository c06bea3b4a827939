"""Remakes the manual's pictures from the demo's files. The compare page needs Chromium and Playwright."""

import io
import shutil
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from PIL import Image
from playwright.sync_api import sync_playwright

import regamut
from regamut.colour.curves import Srgb
from regamut.colour.spec import ConversionSpec
from regamut.jobs.demo import shot
from regamut.jobs.demo.job import PICTURE, WIDTH, run_demo
from regamut.media.opening import open_clip
from regamut.methods.controls import Slider
from regamut.methods.registry import METHODS
from regamut.node.controls import CONTROLS
from regamut.node.settings import Settings
from regamut.node.viewport import Viewport
from regamut.node.views import draw
from regamut.pages.plots import FAINT, INK, figure_png, new_figure
from regamut.pixels import Pixels, to_signal
from regamut.transform import Transform, TransformSpec

FOLDER = Path(__file__).parent


class Job(NamedTuple):
    folder: str  # of the demo's
    source: str
    target: str
    peak: float | None = None


REDUCTION, EXTENSION = Job("source", shot.SPACE, "rec709"), Job("reduced", "rec709", "rec2020")
TONE_MAPPING = Job("hdr", shot.HDR_SPACE, "rec709", shot.HDR_PEAK)
# Each slider's job, and the left, top and width of a place where it shows, as shares of the frame's width.
SLIDERS = {
    "strength": (EXTENSION, 0.3, 0.1, 0.65),
    "protection": (EXTENSION, 0.4, 0.07, 0.35),
    "brightness": (REDUCTION, 0.66, 0.0, 0.34),
    "detail": (REDUCTION, 0.02, 0.02, 0.3),
    "surround": (REDUCTION, 0.02, 0.02, 0.3),
    "reach": (EXTENSION, 0.03, 0.1, 0.65),
    "shading": (TONE_MAPPING, 0.0, 0.0, 0.45),
    "hold_hue": (REDUCTION, 0.3, 0.0, 0.4),
}


def frame_of(demo: Path, job: Job) -> Pixels:
    return to_signal(next(open_clip(demo / job.folder / "dolls.1003.png").read()).pixels).astype(np.float32)


def save_jpeg(png: bytes, name: str) -> None:
    with Image.open(io.BytesIO(png)) as picture:
        picture.thumbnail((1400, 1400), Image.Resampling.LANCZOS)
        picture.convert("RGB").save(FOLDER / name, quality=88, subsampling=0)


def show(axes: Axes, signal: Pixels, title: str) -> None:
    """Gamma 2.4 codes, drawn on sRGB's primaries."""
    axes.imshow(Srgb().encode(np.clip(signal, 0, 1) ** 2.4))
    axes.set_axis_off()
    axes.set_title(title, color=INK, fontsize=12)


def sliders_picture(demo: Path) -> None:
    figure = new_figure(14, 7.4)
    blocks = figure.subfigures(4, 2, squeeze=False, wspace=0.03).flat
    for block, slider in zip(blocks, METHODS["vision"].controls, strict=True):
        assert isinstance(slider, Slider)
        job, left, top, width = SLIDERS[slider.name]
        rows, columns = (
            slice(round(a * WIDTH), round((a + b) * WIDTH)) for a, b in ((top, width * 2 / 3), (left, width))
        )
        inside = slider.lowest < slider.default < slider.highest
        middle = slider.default if inside else (slider.lowest + slider.highest) / 2
        for axes, value in zip(block.subplots(1, 3), (slider.lowest, middle, slider.highest), strict=True):
            options = {"source_peak": job.peak, slider.name: value}
            mapped = regamut.map_image(frame_of(demo, job), job.source, job.target, **options)
            title = f"{slider.label} {value:g}" + " (default)" * (value == slider.default)
            show(axes, mapped[rows, columns], title)
    save_jpeg(figure_png(figure, 100), "sliders.jpg")


def views_picture(demo: Path) -> None:
    frame, figure = frame_of(demo, REDUCTION), new_figure(14, 3)
    menus = {control.name: control.options for control in CONTROLS}
    for axes, view in zip(figure.subplots(1, 3), ("outside", "change", "split"), strict=True):
        chosen = {"source_space": REDUCTION.source, "target_space": REDUCTION.target, "view": view}
        stored = {name: list(menus[name]).index(choice) for name, choice in chosen.items()}
        height, width, _ = frame.shape
        draw(Settings.read(stored), Viewport(frame, 0, 0, width, height, False, 1.0), out := frame.copy())
        show(axes, out, menus["view"][view])
    save_jpeg(figure_png(figure, 100), "views.jpg")


def compare_picture(demo: Path) -> None:
    regamut.compare(demo / "source" / "dolls.####.png", demo / "trim.html", target="rec709", baked=False)
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 880})
        page.goto((demo / "trim.html").as_uri(), wait_until="networkidle")
        save_jpeg(page.screenshot(), "compare.jpg")


def method_picture(demo: Path) -> None:
    signal = frame_of(demo, REDUCTION)
    transform = Transform(TransformSpec(ConversionSpec.of(shot.SPACE, "rec709")))
    figure = new_figure(14, 3.3)
    frame, surround, ramp = figure.subplots(1, 3)
    show(frame, transform.apply(signal), "A frame, reduced")
    lack = np.moveaxis(transform.analyse(signal)._state.planes[:3], 0, -1)
    show(surround, np.sqrt(lack / lack.max()), "How far each channel is out of gamut nearby")
    plot_textured_ramp(ramp)
    ramp.set_title("Red, along a textured ramp to green", color=INK)
    save_jpeg(figure_png(figure, 100), "method.jpg")


def plot_textured_ramp(axes: Axes) -> None:
    x = np.linspace(0, 1, WIDTH)
    white = (0.58 - 0.46 * x + 0.04 * np.sin(2 * np.pi * 30 * x))[:, None]
    light = np.tile(0.5 * (white + (1 - white) * [0, 1, 0]), (WIDTH // 4, 1, 1))
    transform = Transform(TransformSpec(ConversionSpec.of("rec2020:linear", "rec709:linear")))
    converted = light[0] @ transform.conversion.matrix[0]
    axes.plot(converted, color=FAINT, label="converted")
    axes.plot(np.maximum(converted, 0), color="#e8a33d", label="clipped")
    axes.plot(transform.apply(light)[WIDTH // 8, :, 0], color="#5fd38d", label="vision")
    axes.set(facecolor="none", xticks=[])
    axes.tick_params(colors=FAINT)
    axes.legend(frameon=False, labelcolor=INK, loc="lower left")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        run_demo(Path(scratch), device=None, overwrite=False, log=print)
        save_jpeg((Path(scratch) / PICTURE).read_bytes(), "demo.jpg")
        for make in (method_picture, sliders_picture, views_picture, compare_picture):
            make(Path(scratch))
