import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import regamut
from internals import transform_of
from regamut import InputError
from regamut.jobs.bake.baker import bake_frames
from regamut.jobs.bake.names import shot_paths
from regamut.luts.formats.reading import read_lut
from regamut.media.still.writer import write_picture
from regamut.shots.shot import Shot

QUICK = ("--from", "rec709", "--to", "rec2020", "--method", "zamir2020", "--size", "5")


def noise(seed):
    return np.random.default_rng(seed).random((16, 24, 3))


@pytest.fixture
def sequence(tmp_path):
    for number in range(1, 11):
        write_picture(tmp_path / f"plate é.{number:04}.png", noise(number), "rec709")
    return tmp_path / "plate é.####.png"


def test_a_sequence_is_checked_on_frames_outside_the_fit(cli, sequence, tmp_path):
    status, out, _ = cli("bake", sequence, tmp_path / "new/a.CUBE", *QUICK, "--json")
    (lut,) = json.loads(out)["luts"]
    assert (status, lut["fitted_frames"], lut["checked_frames"], lut["held_out"]) == (0, 8, 2, True)
    for figures in (lut["ciede2000"], lut["delta_e_itp"]):
        assert 0 < figures["mean"] < figures["p99"] < figures["largest"]
    header = (tmp_path / "new/a.CUBE").read_text().partition("TITLE")[0]
    for fact in (regamut.__version__, "rec709:gamma2.4", "rec2020:gamma2.4", "zamir2020", "Frames: 1-10"):
        assert fact in header


def test_held_out_frames_do_not_reach_the_table(tmp_path):
    transform = transform_of("rec709", "rec2020", method="zamir2020")
    frames = [noise(seed) for seed in range(5)]
    shot = transform.analyse_shot(frames)
    first = bake_frames(transform, frames, tmp_path / "a.cube", shot=shot, size=5)
    frames[2] = frames[2] * [1, 0.2, 0.2]
    second = bake_frames(transform, frames, tmp_path / "b.cube", shot=shot, size=5)
    assert first.path.read_bytes() == second.path.read_bytes()
    assert first.ciede2000 != second.ciede2000


def test_the_report_is_the_error_of_the_file(tmp_path):
    import colour

    transform, picture = transform_of("rec2020", "rec709", method="zamir2020"), noise(0)
    baked = bake_frames(transform, [picture], tmp_path / "a.spi3d", size=5)
    space = colour.RGB_COLOURSPACES["ITU-R BT.709"]
    results = (transform.apply(picture), read_lut(baked.path).apply(picture))
    errors = colour.delta_E(*(colour.XYZ_to_Lab(colour.RGB_to_XYZ(rgb**2.4, space)) for rgb in results))
    spread = baked.ciede2000
    expected = (errors.mean(), np.percentile(errors, 99), errors.max())
    assert (spread.mean, spread.p99, spread.largest) == pytest.approx(expected, rel=1e-3)
    assert "1 frame also used in the fit" in str(baked)


def test_a_general_lut_is_measured_between_its_nodes(cli, tmp_path):
    status, out, _ = cli("bake", tmp_path / "a.csp", *QUICK, "--range", "legal")
    assert status == 0 and "general" in out and "mean 0.00" not in out
    assert "Range: legal" in (tmp_path / "a.csp").read_text()


def test_one_lut_for_each_shot_of_an_analysis(cli, sequence, tmp_path):
    stored = tmp_path / "shots.json"
    assert cli("analyse", sequence, stored, *QUICK[:-2], "--shots", "whole")[0] == 0
    content = json.loads(stored.read_text())
    whole = content["shots"][0]
    content["shots"] = [{**whole, "name": "../up", "last": 4}, {**whole, "name": "B 2", "first": 5}]
    stored.write_text(json.dumps(content))
    luts = regamut.bake(
        sequence, tmp_path / "out/x.cube", "rec709", "rec2020", analysis=stored, method="zamir2020", size=5
    )
    assert [(lut.shot, lut.fitted_frames) for lut in luts] == [("../up", 4), ("B 2", 5)]
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["x_B_2.cube", "x_up.cube"]


def test_one_lut_for_each_shot_of_a_video(cli, data, tmp_path, monkeypatch):
    for budget in ("_FITTED_PIXELS", "_CHECKED_PIXELS"):
        monkeypatch.setattr(f"regamut.jobs.bake.baker.{budget}", 4096)
    words = (data / "clips/bbb_cut.mp4", tmp_path / "{shot}.cube", "--frames", "4-7", "--shots", "auto")
    status, out, _ = cli("bake", *words, *QUICK[:4], "--method", "clip", "--size", "5", "--json")
    paths = [Path(lut["path"]) for lut in json.loads(out)["luts"]]
    assert status == 0 and sorted(tmp_path.iterdir()) == paths
    assert "Frames: 4-5" in paths[0].read_text() and "Frames: 6-7" in paths[1].read_text()


def test_shot_names_make_distinct_files_in_the_folder():
    names = ["../../a", "/A", "..", "", "C:\\b\n", "NUL", "é" * 300, "\udcff", "a_1"]
    shots = [Shot(name, first, first) for first, name in enumerate(names)]
    paths = shot_paths(Path("out/{shot}.cube"), shots)
    assert {path.parent for path in paths} == {Path("out")}
    expected = ["a", "A_1", "shot", "shot_3", "C_b", "_NUL", "é" * 50, "shot_7", "a_1_8"]
    assert [path.stem for path in paths] == expected


def test_a_lut_is_replaced_only_when_asked(cli, sequence, tmp_path):
    path = tmp_path / "a.cube"
    path.write_text("mine")
    for words in ((path,), (sequence, path)):
        status, _, err = cli("bake", *words, *QUICK)
        assert status == 2 and "--overwrite" in err and path.read_text() == "mine"
    assert cli("bake", sequence, path, *QUICK, "--overwrite")[0] == 0
    assert "LUT_3D_SIZE 5" in path.read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("a.cube", "--to", "rec709"), "needs --from"),
        (("a.cube", *QUICK, "--shots", "auto"), "need an input"),
        (("a.mov", *QUICK), "not named as a LUT"),
        (("none.png", "a.cube", *QUICK), "none.png"),
        (("a.mov", "a.cube", *QUICK, "--shots", "auto", "--analysis", "a.json"), "already holds"),
    ],
)
def test_bad_usage(cli, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    status, _, err = cli("bake", *words)
    assert status == 2 and message in err and not list(tmp_path.iterdir())


def test_frames_of_nothing_but_nan_are_refused(tmp_path):
    with pytest.raises(InputError, match="no finite pixels"):
        bake_frames(
            transform_of("rec709", "rec2020"), [np.full((8, 8, 3), np.nan)], tmp_path / "a.cube", size=5
        )
    assert not list(tmp_path.iterdir())


BAKE_ALL = """
import numpy, regamut
from regamut.jobs.bake.baker import bake_frames
transform = regamut.Mapper("rec709", "rec2020")._transform
frame = numpy.random.default_rng(0).random((16, 16, 3))
reports = [
    str(bake_frames(transform, [frame], f"{folder}/a.{kind}", size=17 if kind == "3dl" else 5).ciede2000)
    for kind in ("cube", "3dl", "csp", "spi3d", "clf")
]
"""


def test_the_same_bytes_in_another_process_with_a_decimal_comma(tmp_path):
    recipe = ["localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "de_DE"]
    if not shutil.which("localedef") or subprocess.run(recipe, capture_output=True).returncode:
        pytest.skip("needs the German locale's definition: install Debian's locales")
    here = {"folder": tmp_path / "here"}
    exec(BAKE_ALL, here)
    german = (
        "import locale; locale.setlocale(locale.LC_ALL, ''); assert locale.str(0.5) == '0,5'\n"
        f"folder = {str(tmp_path / 'there')!r}{BAKE_ALL}assert reports == {here['reports']}"
    )
    one_core = {"OPENBLAS_NUM_THREADS": "1", "POCL_MAX_PTHREAD_COUNT": "1"}
    environment = {**os.environ, **one_core, "LOCPATH": str(tmp_path), "LC_ALL": "de_DE"}
    subprocess.run([sys.executable, "-c", german], env=environment, check=True)
    for path in (tmp_path / "here").iterdir():
        assert path.read_bytes() == (tmp_path / "there" / path.name).read_bytes()
