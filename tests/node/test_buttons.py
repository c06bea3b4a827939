"""Analyse shot, Clear and Export LUT."""

import json

import numpy as np
import pytest

from node.editing import edit
from node.rig import ROLES, Picture, Rig, assert_same, mapper, refusal, rendered, scene, workers_of
from regamut import ShotAnalysis
from regamut.jobs.bake.baker import bake_frames
from regamut.luts.formats.reading import read_lut

FRAMES = {1001 + index: scene(index) for index in range(6)}


def load_shot(host, **controls):
    for time, frame in FRAMES.items():
        host.put(Picture(frame), time)
    if host.role.clip_range == "none" and "whole_clip" not in controls:  # As its user must.
        host.set(whole_clip=False, first_frame=min(FRAMES), last_frame=max(FRAMES))
    host.set(**controls)
    return host


@pytest.fixture(scope="module")
def lasting_timeline_host(tmp_path_factory):
    with Rig(tmp_path_factory.mktemp("node"), "reference") as rig:
        yield rig.start(role=ROLES["plain"], timeline="clip")


@pytest.fixture
def timeline_host(lasting_timeline_host):
    lasting_timeline_host.new_project()
    return lasting_timeline_host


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


@pytest.mark.parametrize(
    ("clip", "timeline", "first", "last"),
    [
        ((0, 1_798_200), (1002, 1004), 1002, 1004),  # Resolve's placeholder
        ((0, 90_000), (1002, 1004), 1002, 1004),  # the whole of a file that the clip is cut from
        ((0, 0), (1002, 1004), 1002, 1004),
        ((1002, 1004), (1, 5000), 1002, 1004),  # a long project
        ((1002, 1004), (1, 100), 1002, 1004),  # a project whose range was never set
        ((1002, 1004), (0, 0), 1002, 1004),
        ((0, 1_798_200), (0, 1_798_200), None, None),
        ((-(2**31), 2**31 - 1), (5, 1), None, None),
        ((float("nan"), 1004), (float("inf"), float("inf")), None, None),
    ],
)
def test_the_shot_is_the_real_clip_or_else_the_current_frame(timeline_host, clip, timeline, first, last):
    host = load_shot(timeline_host)
    host.command("describe_source", OfxImageEffectPropFrameRange=clip, OfxTimeline=timeline)
    message = host.touch("analyse", 1003).message
    assert host.get("range_used") == (
        f"Frames {first} to {last}" if first else "Only the current frame, 1003"
    )
    assert message == "" if first else "no ends" in message
    assert json.loads(host.get("analysis"))["frames"] == (3 if first else 1)


def test_the_range_shown_is_never_another_analysiss(timeline_host):
    host = load_shot(timeline_host, sample_frames=1)
    host.touch("analyse", 1001)
    earlier = host.get("analysis")
    host.set(whole_clip=False, first_frame=1001, last_frame=1001)
    host.touch("analyse", 1001)
    for undone, shown in [(earlier, ""), ("", ""), (host.get("analysis"), "Frames 1001 to 1001")]:
        host.set(analysis=undone)
        host.touch("analysis", reason="OfxChangePluginEdited")
        assert host.get("range_used") == shown


def test_turning_whole_clip_off_starts_the_range_at_the_clips_ends(timeline_host):
    host = load_shot(timeline_host)
    edit(host, whole_clip=False)
    assert (host.get("first_frame"), host.get("last_frame")) == (1001, 1006)
    slider = [host.command("describe")[f"last_frame/OfxParamPropDisplay{end}:0"] for end in ("Min", "Max")]
    assert slider == [901, 1106]
    edit(host, first_frame=1003, whole_clip=True)
    edit(host, whole_clip=False)
    assert host.get("first_frame") == 1003


def test_a_host_without_other_frames_analyses_the_current_one_and_says_so(rig):
    host = load_shot(rig.start(other_frames=False))
    assert "only the current frame" in host.touch("analyse", 1004).message
    assert host.get("status") == "Held for vision, from 1 frame."
    assert host.get("range_used") == f"Only the current frame, {host.role.first_time + 1004}"
    assert (
        json.loads(host.get("analysis")) == mapper(device="reference").analyse_shot([FRAMES[1004]]).to_dict()
    )
    assert host.description["Source/OfxImageEffectPropTemporalClipAccess:0"] == 0


@pytest.mark.parametrize(
    ("controls", "options", "words"),
    [
        ({}, {"cancel_at": 0.5}, ""),
        ({"whole_clip": False, "first_frame": 5, "last_frame": 4}, {}, "last frame is before its first"),
        ({"whole_clip": False, "first_frame": 5, "last_frame": 6}, {}, "the shot has no pictures"),
    ],
)
def test_an_unfinished_analysis_leaves_the_old_one(host, controls, options, words):
    load_shot(host, sample_frames=2).touch("analyse", 1001)
    host.set(sample_frames=32, **controls)
    assert words in host.touch("analyse", 1001, **options).message
    assert_holds(host, [1002, 1005])


def test_an_analysis_outlasts_a_trial_of_other_spaces_and_methods(host):
    load_shot(host).touch("analyse", 1001)
    shot = assert_holds(host, list(FRAMES))
    for trial, options, status in [
        ({"target_space": "rec2020"}, {"target": "rec2020"}, "Not used: it is for other spaces."),
        ({"target_space": "custom"}, None, "Held for vision, from 6 frames."),
        ({"method": "clip"}, {"method": "clip"}, "Not used: it is for vision."),
    ]:
        edit(host, **trial)
        assert host.get("status") == status
        if options:
            assert_same(rendered(host, scene()), mapper(**options).apply(scene()))
        edit(host, target_space="p3-d65", method="vision")
        assert host.get("status") == "Held for vision, from 6 frames."
        assert_same(rendered(host, scene()), mapper().apply(scene(), shot))


def test_a_scripts_change_of_space_does_not_silently_drop_the_analysis(host):
    load_shot(host).touch("analyse", 1001)
    host.set(target_space="rec2020")
    host.touch("target_space", reason="OfxChangePluginEdited")
    assert "analyse it again" in refusal(host)
    assert "analyse it again" in host.get("status")
    assert host.touch("clear").fields["pinned"] == ""
    assert_same(rendered(host, scene()), mapper(target="rec2020").apply(scene()))


@pytest.mark.parametrize("button", ["analyse", "clear"])
def test_a_button_is_one_step_to_undo(host, button):
    host.set(analysis=json.dumps(mapper().analyse_shot([scene()]).to_dict()))
    journal = load_shot(host).touch(button, 1001).fields["journal"].splitlines()
    edits = [line for line in journal if not line.startswith("progress")]
    assert (edits[0], edits[-1], edits.count("begin")) == ("begin", "end", 1)
    assert "set analysis" in edits


def assert_same_lut(found, wanted):
    assert_same(read_lut(found).apply(scene(9)), read_lut(wanted).apply(scene(9)))


def test_the_exported_lut_is_the_bakers(host, tmp_path):
    path = tmp_path / "new folder" / "plan é.cube"
    load_shot(host, lut_file=str(path), lut_size="17", strength=0.7, sample_frames=2).touch("analyse", 1001)
    host.set(sample_frames=32)
    outcome = host.touch("export_lut", 1001)
    assert outcome.ok
    assert f"Wrote {path}: 17 points" in outcome.message
    first = host.role.first_time + 1001
    assert f"Frames {first} to {first + 5}" in outcome.message
    shares = [float(line.split()[1]) for line in outcome.fields["journal"].splitlines() if "progress" in line]
    assert shares == sorted(shares)
    assert 0.2 < shares[-1] < 1  # It went on moving while the table was fitted.
    shot = assert_holds(host, [1002, 1005])
    bake_frames(
        mapper(strength=0.7)._transform, list(FRAMES.values()), tmp_path / "wanted.cube", shot=shot, size=17
    )
    assert_same_lut(path, tmp_path / "wanted.cube")


def test_an_export_survives_an_edit_and_when_cancelled_writes_nothing(rig, tmp_path):
    host = load_shot(rig.start(), lut_file=str(tmp_path / "luts" / "shot.cube"), lut_size="65")
    outcome = host.touch("export_lut", 1001, cancel_at=0.201, edit_meanwhile="swap")
    assert "wait for the LUT's export" in outcome.message
    assert not workers_of(host)
    assert not list(tmp_path.glob("luts/*.cube"))


def test_large_frames_are_thinned_for_a_lut(host, tmp_path):
    frame, path = scene(width=1025, height=513), tmp_path / "found.cube"
    path.write_text("old")
    host.put(Picture(frame, top_first=True))
    host.set(
        lut_file=f'"{path}"', lut_size="17", lut_replace=True, whole_clip=False, first_frame=0, last_frame=31
    )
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
