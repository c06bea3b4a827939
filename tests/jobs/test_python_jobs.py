"""The commands that are also functions."""

import json

import pytest

import regamut
from swatches import write_swatches


def test_check_returns_what_the_command_prints(tmp_path, cli):
    picture = write_swatches(tmp_path / "in.png")
    status, printed, _ = cli("check", picture, "--to", "rec709", "--threshold", "2", "--json")
    report = regamut.check(picture, target="rec709", threshold=2)
    assert report == json.loads(printed) and status == 1 and not report["passed"]
    assert regamut.check(picture, target="rec2020")["passed"]


def test_analyse_returns_what_it_stores(tmp_path):
    picture, path = write_swatches(tmp_path / "in.png"), tmp_path / "shots.json"
    stored = regamut.analyse(picture, path, "rec709", "p3-d65", shots="whole", strength=0.5)
    assert stored == json.loads(path.read_text()) and stored["shots"][0]["analysis"]["statistics"]["lit"] > 0


def test_a_check_takes_no_method(tmp_path):
    with pytest.raises(regamut.InputError, match="takes no strength"):
        regamut.check(write_swatches(tmp_path / "in.png"), target="rec709", strength=1)


def test_a_slip_in_a_keyword_gets_the_right_one(tmp_path):
    with pytest.raises(regamut.InputError, match="did you mean 'overwrite'"):
        regamut.map_file(
            write_swatches(tmp_path / "in.png"), tmp_path / "out.png", target="rec709", overwite=True
        )
