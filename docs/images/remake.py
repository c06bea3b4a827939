"""Remakes the manual's pictures from the demo's shot."""

import tempfile
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from PIL import Image

from regamut.colour.curves import Srgb
from regamut.colour.spec import ConversionSpec
from regamut.jobs.demo import shot
from regamut.jobs.demo.job import PICTURE, WIDTH, run_demo
from regamut.pages.plots import FAINT, INK, figure_png, new_figure
from regamut.pixels import to_signal
from regamut.transform import Transform, TransformSpec

FOLDER = Path(__file__).parent


def demo_picture() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        run_demo(Path(scratch), device=None, overwrite=False, log=print)
        with Image.open(Path(scratch) / PICTURE) as picture:
            picture.thumbnail((1400, 1400), Image.Resampling.LANCZOS)
            picture.save(FOLDER / "demo.jpg", quality=90, subsampling=0)


def method_picture() -> None:
    signal = to_signal(next(shot.shoot(WIDTH))[..., :3])
    transform = Transform(TransformSpec(ConversionSpec.of(shot.SPACE, "rec709:linear")))
    figure = new_figure(14, 3.3)
    frame, surround, ramp = figure.subplots(1, 3)
    frame.imshow(Srgb().encode(transform.apply(signal)))
    lack = np.moveaxis(transform.analyse(signal)._state.planes[:3], 0, -1)
    surround.imshow(np.sqrt(lack / lack.max()), interpolation="nearest")
    frame.set_axis_off()
    surround.set_axis_off()
    plot_textured_ramp(ramp)
    titles = "A frame, reduced", "The channels that its surround lacks", "Red, along a textured ramp to green"
    for axes, title in zip((frame, surround, ramp), titles, strict=True):
        axes.set_title(title, color=INK)
    (FOLDER / "method.png").write_bytes(figure_png(figure, 90))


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
    demo_picture()
    method_picture()
