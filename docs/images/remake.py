"""Remakes the manual's pictures from the demo's shot."""

import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

from regamut import Mapper
from regamut.colour.curves import Srgb
from regamut.demo import shot
from regamut.frames import to_signal
from regamut.jobs.demo import PICTURE, WIDTH, run_demo
from regamut.pages.plots import FAINT, INK, figure_png, new_figure

FOLDER = Path(__file__).parent
LINE_ROW, LINE_COLUMNS = 90, slice(0, 200)  # across the red curtain


def demo_picture() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        run_demo(Path(scratch), device=None, overwrite=False, log=print)
        with Image.open(Path(scratch) / PICTURE) as picture:
            picture.thumbnail((1400, 1400), Image.Resampling.LANCZOS)
            picture.save(FOLDER / "demo.jpg", quality=90, subsampling=0)


def method_picture() -> None:
    signal = to_signal(next(shot.shoot(WIDTH))[..., :3])
    mapper = Mapper(shot.SPACE, "rec709:linear")
    analysis, conversion = mapper.analyse(signal), mapper._conversion
    converted, mapped = conversion.source.decode(signal) @ conversion.matrix.T, mapper.apply(signal, analysis)
    figure = new_figure(14, 3.3)
    frame, surround, line = figure.subplots(1, 3)

    frame.imshow(Srgb().encode(mapped))
    frame.plot([LINE_COLUMNS.start, LINE_COLUMNS.stop], [LINE_ROW] * 2, color="white")
    lack = np.moveaxis(analysis._state.planes[:3], 0, -1)
    surround.imshow(np.sqrt(lack / lack.max()), interpolation="nearest")
    frame.set_axis_off()
    surround.set_axis_off()

    wanted, given = (rgb[LINE_ROW, LINE_COLUMNS, 0] for rgb in (converted, mapped))
    line.plot(wanted, color=FAINT, label="converted")
    line.plot(np.minimum(wanted, 1), color="#e8a33d", label="clipped")
    line.plot(given, color="#5fd38d", label="vision")
    line.set(facecolor="none", xticks=[])
    line.tick_params(colors=FAINT)
    line.legend(frameon=False, labelcolor=INK, ncols=3)

    titles = "A frame, reduced", "The channels that its surround lacks", "Linear red along the line"
    for axes, title in zip((frame, surround, line), titles, strict=True):
        axes.set_title(title, color=INK)
    (FOLDER / "method.png").write_bytes(figure_png(figure, 90))


if __name__ == "__main__":
    demo_picture()
    method_picture()
