import json
import shutil
import subprocess
import sys

import numpy as np
import pytest

from cut_reels import pixels_of, two_shots, write_reel

SPACES = ("--from", "rec709", "--to", "p3-d65")
# The published method, whose statistic certainly differs between these shots.
LOOK = (*SPACES, "--method", "zamir2020", "--device", "reference")
AWKWARD = 'it\'s a "reel" {{Param.Output}} $HOME; é {{'.replace('"', "%" if sys.platform == "win32" else '"')
EDL = """001 A V C 00:00:00:00 00:00:00:06 01:00:00:00 01:00:00:06
002 B V C 00:00:00:00 00:00:00:06 01:00:00:06 01:00:00:12"""


@pytest.fixture
def reel(tmp_path):
    return write_reel(tmp_path / AWKWARD, two_shots())


@pytest.fixture
def template(cli, reel, tmp_path):
    def make(*words):
        status, out, err = cli("farm-job", reel, tmp_path / "out/a.####.dpx", *words)
        assert status == 0, err
        return json.loads(out)

    return make


def commands(template):
    """Each step's words, with the job's parameters filled in."""
    values = {f"{{{{Param.{p['name']}}}}}": p["default"] for p in template["parameterDefinitions"]}
    steps = {}
    for step in template["steps"]:
        parts = (word.rpartition("=") for word in step["script"]["actions"]["onRun"]["args"])
        steps[step["name"]] = [flag + sign + values.get(value, value) for flag, sign, value in parts]
    return steps


def chunks(template):
    return template["steps"][-1]["parameterSpace"]["taskParameterDefinitions"][0]["range"]


@pytest.mark.skipif(not shutil.which("openjd"), reason="needs openjd-cli")
def test_openjd_renders_the_pixels_of_one_plain_run(cli, reel, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cut_list = reel.parent / "-cut {{x}}.edl"
    cut_list.write_text(EDL)
    source, output = reel.relative_to(tmp_path), f"{AWKWARD}/out/{AWKWARD}.####.exr"
    look = (*LOOK, "--shots", cut_list.relative_to(tmp_path))
    assert cli("farm-job", source, output, *look, "--chunk-size", 8, "-o", "job/job.json")[0] == 0
    run = subprocess.run(["openjd", "run", "job.json"], cwd="job", capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr

    assert cli("map", source, "plain.####.exr", *look)[0] == 0
    assert cli("map", source, "unheld.####.exr", *LOOK)[0] == 0
    assert np.array_equal(pixels_of(output), pixels_of("plain.####.exr"))
    assert not np.array_equal(pixels_of(output), pixels_of("unheld.####.exr"))


def test_every_task_can_be_repeated(cli, template):
    job = template(*LOOK, "--shots", "auto")
    assert job["steps"][1]["dependencies"] == [{"dependsOn": "Analyse"}]
    for _ in range(2):
        for words in commands(job).values():
            assert cli(*(word.replace("{{Task.Param.Chunk}}", "1003-1008") for word in words))[0] == 0


def test_both_steps_get_the_whole_mapping(template):
    flags = ["--from=rec709", "--to=rec2020:pq", "--to-gamut=p3-d65", "--no-adapt", "--to-peak=600.0"]
    flags += ["--strength=0.0", "--device=a card that only the farm has"]
    steps = commands(template(*flags, "--shots=whole", "--depth=12", "--frames=1002-1005"))
    assert {*flags, "--shots=whole", "--frames=1002-1005"} <= set(steps["Analyse"])
    assert {*flags, "--depth=12"} <= set(steps["Render"])


def test_without_shots_there_is_only_the_render(template):
    job = template(*SPACES, "--frames", "1001-1005,1007-1011x2", "--chunk-size", 3)
    assert list(commands(job)) == ["Render"]
    assert chunks(job) == ["1001-1003", "1004-1005,1007", "1009,1011"]


def test_a_lut_is_checked_and_passed_on(cli, template, tmp_path):
    lut = tmp_path / "dim.cube"
    lut.write_text("LUT_1D_SIZE 2\n0 0 0\n0.5 0.5 0.5\n")
    assert f"--lut={lut}" in commands(template("--lut", lut))["Render"]


def test_a_long_reel_gets_longer_chunks(template, monkeypatch):
    monkeypatch.setattr("regamut.jobs.farm.job.MOST_TASKS", 2)
    monkeypatch.setattr("regamut.jobs.farm.job._USUAL_CHUNK", 1)
    assert chunks(template(*SPACES)) == ["1001-1006", "1007-1012"]


@pytest.mark.parametrize(
    ("output", "words", "message"),
    [
        ("a.mov", SPACES, "write a sequence"),
        ("a.dpx", SPACES, "write a sequence"),
        (f"{AWKWARD}/reel.####.dpx", (*SPACES, "--overwrite"), "is an input"),
        ("a\x7fb.####.dpx", SPACES, "no control character"),
        ("a.####.dpx", ("--to", "p3-d65"), "does not state a colour space"),
        ("a.####.dpx", ("--from", "rec709"), "--to"),
        ("a.####.dpx", (*SPACES, "--strength", "9"), "strength must be"),
        ("a.####.dpx", (*SPACES, "--depth", "half"), "half"),
        ("a.####.dpx", (*SPACES, "--chunk-size", "0"), "at least 1"),
        ("a.####.dpx", (*SPACES, "--shots", "lost.edl"), "no file lost.edl"),
        ("a.####.dpx", (*SPACES, "--analysis", "lost.json"), "cannot read lost.json"),
        ("a.####.dpx", (*SPACES, "--lut", "a.cube"), "cannot read a.cube"),
    ],
)
def test_what_would_fail_on_the_farm_is_refused_first(cli, reel, tmp_path, output, words, message):
    status, _, err = cli("farm-job", reel, tmp_path / output, *words, "-o", tmp_path / "job.json")
    assert (status, message in err) == (2, True), err
    assert not (tmp_path / "job.json").exists()
