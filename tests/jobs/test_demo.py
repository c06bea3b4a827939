import json

import numpy as np
import pytest

from internals import conversion_of
from regamut.luts.formats.reading import read_lut
from regamut.media.opening import open_clip
from regamut.pixels import to_signal


def first_frame(path):
    clip = open_clip(path)
    return str(clip.source_space(None)[0].gamut), to_signal(next(clip.read()).pixels)


def test_the_demo_runs_every_job_on_a_shot_well_outside_bt709(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("regamut.jobs.demo.job.WIDTH", 64)
    monkeypatch.setattr("regamut.jobs.demo.job.LUT_SIZE", 17)
    monkeypatch.setattr("regamut.jobs.demo.poster._DPI", 20)
    monkeypatch.chdir(tmp_path)
    status, out, _ = cli("demo")
    folder = tmp_path / "regamut-demo"
    assert status == 0
    assert str(folder.relative_to(tmp_path) / "report.html") in out
    assert open_clip(folder / "side-by-side.png").width == 341
    assert json.loads((folder / "report.json").read_text())["reference"]["mean"]["outside_percent"] > 30

    gamuts, (source, reduced, extended) = zip(
        *(first_frame(folder / name / "dolls.####.png") for name in ("source", "reduced", "extended")),
        strict=True,
    )
    assert gamuts == ("rec2020", "rec709", "p3-d65")
    assert read_lut(folder / "rec2020-to-rec709.cube").apply(source).mean() == pytest.approx(
        reduced.mean(), abs=0.01
    )
    back = conversion_of("p3-d65", "rec709")
    assert np.min(back.source.decode(extended) @ back.matrix.T) < -0.01

    (_, hdr), (gamut, sdr) = (first_frame(folder / name / "dolls.####.png") for name in ("hdr", "sdr"))
    assert 3 < conversion_of("rec2020:pq", "rec709").source.decode(hdr).max() < 1001 / 203
    assert gamut == "rec709" and 0.2 < sdr.mean() < 0.8
    assert first_frame(folder / "dolls-aces.exr")[0] == "aces2065-1"

    (folder / "report.html").write_text("mine now")
    status, _, err = cli("demo")
    assert (status, (folder / "report.html").read_text()) == (2, "mine now")
    assert "Rendering" not in err
