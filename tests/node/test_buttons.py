"""Analyse shot, Clear and Export LUT."""

import json

import numpy as np
import pytest

from node.rig import Picture, assert_same, mapper, refusal, rendered, scene
from regamut import ShotAnalysis
from regamut.jobs.bake.baker import bake_frames
from regamut.luts.formats.reading import read_lut

FRAMES = {1001 + index: scene(index) for index in range(6)}


def load_shot(host, **controls):
    for time, frame in FRAMES.items():
        host.put(Picture(frame), time)
    host.set(**controls)
    return host


def assert_holds(host, times):
    held = ShotAnalysis.from_dict(json.loads(host.get("analysis")))
    wanted = mapper().analyse_shot(FRAMES[time] for time in times)
    assert wanted.statistics
    assert (held.frames, held.statistics) == (len(times), pytest.approx(wanted.statistics, abs=1e-12))
    return wanted


def test_the_held_analysis_renders_the_same_elsewhere_until_cleared(host):
    assert load_shot(host).touch("analyse", 1002).ok
    shot, saved = assert_holds(host, list(FRAMES)), host.get("analysis")
    assert host.get("status") == "Held for vision, from 6 frames."

    host.new_project()
    host.set(analysis=saved)
    held = rendered(host, scene())
    assert_same(held, mapper().apply(scene(), shot))
    assert host.touch("clear").ok
    assert host.get("status") == "Each frame is analysed alone."
    assert_same(rendered(host, scene()), mapper().apply(scene()))
    assert np.abs(host.take() - held).max() > 1e-5


@pytest.mark.parametrize(
    ("controls", "times"),
    [
        ({"sample_frames": 2}, [1002, 1005]),
        ({"whole_clip": False, "first_frame": 1003, "last_frame": 1004}, [1003, 1004]),
        ({"whole_clip": False, "first_frame": 1005, "last_frame": 1010}, [1005, 1006]),
    ],
)
def test_the_frames_that_are_analysed(host, controls, times):
    assert load_shot(host, **controls).touch("analyse", 1001).ok
    assert_holds(host, times)


def test_a_clip_without_ends_is_analysed_at_the_current_frame(host):
    load_shot(host).command("describe_source", OfxImageEffectPropFrameRange=(-(2**31), 2**31 - 1))
    assert "no ends" in host.touch("analyse", 1003).message
    assert_holds(host, [1003])


def test_a_host_without_other_frames_analyses_the_current_one_and_says_so(rig):
    host = load_shot(rig.start(other_frames=False))
    assert "only the current frame" in host.touch("analyse", 1004).message
    assert "from 1 frame. This application gives a node only the current frame" in host.get("status")
    assert (
        json.loads(host.get("analysis")) == mapper(device="reference").analyse_shot([FRAMES[1004]]).to_dict()
    )
    assert host.description["Source/OfxImageEffectPropTemporalClipAccess:0"] == 0


@pytest.mark.parametrize(
    ("controls", "options", "words"),
    [
        ({}, {"cancel_at": 0.5}, ""),
        ({"whole_clip": False, "first_frame": 5}, {}, "last frame is before its first"),
        ({"whole_clip": False}, {}, "the shot has no pictures"),
    ],
)
def test_an_unfinished_analysis_leaves_the_old_one(host, controls, options, words):
    load_shot(host, sample_frames=2).touch("analyse", 1001)
    host.set(sample_frames=32, **controls)
    assert words in host.touch("analyse", 1001, **options).message
    assert_holds(host, [1002, 1005])


def test_only_the_users_change_of_space_clears_the_analysis(host):
    load_shot(host).touch("analyse", 1001)
    for space in ("custom", "p3-d65"):
        host.set(target_space=space)
        assert not host.touch("target_space").message
    host.set(method="clip")
    host.touch("method")
    assert_same(rendered(host, scene()), mapper(method="clip").apply(scene()))
    host.set(method="vision", target_space="rec2020")
    host.touch("target_space", reason="OfxChangePluginEdited")
    assert "analyse it again" in refusal(host)

    host.touch("target_space")
    assert host.get("status").startswith("Cleared, because the spaces changed")
    assert_same(rendered(host, scene()), mapper(target="rec2020").apply(scene()))


def assert_same_lut(found, wanted):
    assert_same(read_lut(found).apply(scene(9)), read_lut(wanted).apply(scene(9)))


def test_the_exported_lut_is_the_bakers(host, tmp_path):
    path = tmp_path / "new folder" / "plan é.cube"
    load_shot(host, lut_file=str(path), lut_size="17", strength=0.7, sample_frames=2).touch("analyse", 1001)
    host.set(sample_frames=32)
    outcome = host.touch("export_lut", 1001)
    assert outcome.ok
    assert f"Wrote {path}: 17 points" in outcome.message
    shot = assert_holds(host, [1002, 1005])
    bake_frames(
        mapper(strength=0.7)._transform, list(FRAMES.values()), tmp_path / "wanted.cube", shot=shot, size=17
    )
    assert_same_lut(path, tmp_path / "wanted.cube")


def test_large_frames_are_thinned_for_a_lut(host, tmp_path):
    frame, path = scene(width=1025, height=513), tmp_path / "found.cube"
    path.write_text("old")
    host.put(Picture(frame, top_first=True))
    host.set(lut_file=str(path), lut_size="17", lut_replace=True, whole_clip=False, last_frame=31)
    assert host.touch("export_lut").ok
    bake_frames(mapper()._transform, [frame[::2, ::2]], tmp_path / "wanted.cube", size=17)
    assert_same_lut(path, tmp_path / "wanted.cube")


@pytest.mark.parametrize(
    ("name", "controls", "words"),
    [
        ("old.cube", {}, "exists; tick Replace"),
        ("new.cube", {"mix": 0.5}, "cannot hold Mix"),
        ("new.txt", {}, ".cube"),
        ("old.cube/new.cube", {"lut_size": "17", "sample_frames": 1}, "old.cube is a file"),
        ("", {"lut_file": ""}, "give the LUT file's full path"),
        ("", {"lut_file": "here.cube"}, "give the LUT file's full path"),
        ("", {"lut_file": "~nobody-at-all/here.cube"}, "give the LUT file's full path"),
    ],
)
def test_a_lut_that_cannot_be_exported_changes_no_file(host, tmp_path, name, controls, words):
    (tmp_path / "old.cube").write_text("old")
    outcome = load_shot(host, **{"lut_file": str(tmp_path / name)} | controls).touch("export_lut", 1001)
    assert not outcome.ok
    assert words in outcome.message
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"old.cube": "old"}
