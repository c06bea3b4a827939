"""What the release stored is still read whole, and still written with every key and its meaning."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
import pytest

from release.golden_frames import read_picture
from release.stored_formats import (
    ANALYSE,
    LUTS,
    MEASURED,
    RENDERS,
    REPORTS,
    SAMPLES,
    apply_lut,
    bake,
    render,
    run,
)

NOTE = re.compile(r"regamut \S+ \[\d+:\w+:\w+\] space (?P<space>[^;]+); (?P<action>[^{]*)(?P<settings>.*)")
FACT = re.compile(r"^\s*(?:# |<Description>)([A-Z][a-z ]+): ([^<\n]*)", re.MULTILINE)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def assert_holds(found, released, share=1e-4, place=""):
    """`found` may have more keys. Numbers may differ by `share`."""
    if isinstance(released, dict):
        for key in released.keys() - {"made_by"}:
            assert_holds(found[key], released[key], share, f"{place}/{key}")
    elif isinstance(released, list):
        for index, pair in enumerate(zip(found, released, strict=True)):
            assert_holds(*pair, share, f"{place}/{index}")
    elif place.endswith("/version"):
        assert found >= released, place
    elif isinstance(released, float):
        assert found == pytest.approx(released, rel=share), place
    else:
        assert (type(found), found) == (type(released), released), place


def frame(name, number):
    return Path(name.replace("####", f"{number:04}"))


def note_in(path):
    return NOTE.fullmatch(oiio.ImageInput.open(str(path)).spec().get_string_attribute("Software"))


def header_of(path):
    text = path.read_text()
    assert re.search(r"Made by regamut \S+, header \d+", text)
    facts = dict(FACT.findall(re.sub(r"(</Description>)?\n\s*(# |<Description>)\.\.\.", "", text)))
    for label in ("Settings", "Statistics"):
        facts[label] = dict(pair.split("=") for pair in facts[label].split(", "))
    return facts


@pytest.mark.parametrize("name", RENDERS)
def test_resume_keeps_a_frame_that_the_release_rendered(name, capsys):
    before = frame(name, 1).stat().st_mtime_ns
    render(name, "--resume")
    assert "Keeping 1 frame" in capsys.readouterr().err
    assert frame(name, 1).stat().st_mtime_ns == before
    assert frame(name, 2).is_file()


def test_a_chunk_joins_frames_that_the_release_rendered():
    render("reduced.####.dpx", "--resume --frames 2")
    assert Path("reduced.0002.dpx").is_file()


def test_resume_still_tells_other_settings_and_another_input_from_the_releases(capsys):
    render("reduced.####.dpx", "--resume --strength 0.5", status=2)
    assert "other settings" in capsys.readouterr().err
    shutil.copy("shot.0002.png", "shot.0001.png")
    render("reduced.####.dpx", "--resume", status=2)
    assert "another input" in capsys.readouterr().err


def test_the_releases_note_names_a_space_that_the_file_has_no_tags_for():
    report = json.loads(run("check measured.0001.tif --to rec2020 --json"))
    assert report["spaces"]["source"] == MEASURED


@pytest.mark.parametrize("name", RENDERS)
def test_a_new_frame_has_the_same_picture_and_a_note_that_says_as_much(name):
    render(name, "--frames 1 --overwrite")
    new, released = frame(name, 1), SAMPLES / frame(name, 1)
    step = {".dpx": 1.01 / 1023, ".exr": 1 / 1023}.get(new.suffix, 1e-4)
    np.testing.assert_allclose(read_picture(new), read_picture(released), rtol=0, atol=step)
    now, was = note_in(new), note_in(released)
    assert (now["space"], now["action"]) == (was["space"], was["action"])
    if was["settings"].endswith("}"):  # DPX cuts the note short.
        assert_holds(json.loads(now["settings"]), json.loads(was["settings"]))


@pytest.mark.parametrize("name", LUTS)
def test_a_released_lut_is_applied_as_it_was_in_the_range_that_its_header_states(name):
    apply_lut(name, "now.png")
    np.testing.assert_allclose(read_picture(Path("now.png")), read_picture(Path(f"{name}.png")), atol=1e-4)


@pytest.mark.parametrize("name", LUTS)
def test_a_new_lut_states_all_that_the_releases_did(name):
    bake(name)
    assert_holds(header_of(Path(name)), header_of(SAMPLES / name))


def test_a_new_analysis_file_states_all_that_the_releases_did():
    run(f"{ANALYSE} --overwrite")
    assert_holds(*(json.loads((folder / "analysis.json").read_text()) for folder in (Path(), SAMPLES)))


@pytest.mark.parametrize("name", REPORTS)
def test_a_report_has_every_key_with_its_meaning(name):
    # A bake's errors follow its fit, which may improve. Any two of them lie further apart than this.
    share = 0.1 if name.startswith("bake") else 1e-4
    assert_holds(json.loads(run(*REPORTS[name])), json.loads(Path(name).read_text()), share)
