"""A short session in each application's role. REGAMUT_TEST_ROLE puts all the node's tests in one role."""

import json

import pytest

from node.editing import edit, greyed
from node.rig import ROLES, Picture, assert_same, mapper, refusal, rendered, scene

FRAMES = [scene(seed) for seed in range(4)]


@pytest.mark.parametrize(
    ("role", "range_used", "frames"),
    [
        ("resolve", "Frames 108962 to 108965", FRAMES),
        ("nuke", "Frames 1001 to 1004", FRAMES),
        ("baselight", "Only the current frame, 1002", FRAMES[1:2]),
    ],
)
def test_a_session(rig, role, range_used, frames):
    host = rig.start(role=ROLES[role])
    for time, frame in enumerate(FRAMES, 1001):
        host.put(Picture(frame), time)
    edit(host, preset="p3-to-rec709")
    assert host.get("doing") == "Reducing P3-D65 to Rec.709"
    assert host.touch("analyse", 1002).ok
    reducer = mapper(source="p3-d65", target="rec709", device="reference")
    shot = reducer.analyse_shot(frames)
    assert json.loads(host.get("analysis"))["statistics"] == pytest.approx(shot.statistics)
    assert host.get("range_used") == range_used

    edit(host, target_space="custom")
    assert "target_custom" not in greyed(host)
    assert "is Custom" in refusal(host)
    edit(host, target_space="rec709")
    host.command("reopen")
    assert_same(rendered(host, scene()), reducer.apply(scene(), shot))
