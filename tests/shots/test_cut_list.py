import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import opentimelineio as otio
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cut_reels import write_reel
from regamut import InputError, RegamutWarning
from regamut.media.opening import open_clip
from regamut.shots.cut_list.timeline import Event, visible_shots
from regamut.shots.finding import find_shots

pytestmark = pytest.mark.filterwarnings("error::regamut.RegamutWarning")

SAMPLE = (Path(__file__).parent / "samples/reel.edl").read_text("utf-8")
SAMPLE_SHOTS = [
    ("Café wide", 1001, 1004),
    ("003 A001C007 + street", 1005, 1008),
    ("gap", 1009, 1010),
    ("005 B002C004", 1011, 1012),
]
NTSC = Fraction(30000, 1001)


@pytest.fixture
def shots(tmp_path):
    def find(content, *, length=12, frames=None, timecode="01:00:00:00", **reel):
        name = write_reel(tmp_path, [np.zeros((2, 2, 3))] * length, timecode=timecode, **reel)
        if not isinstance(content, str | bytes):
            content = otio.core.serialize_json_to_string(content)
        path = tmp_path / "Liste finale é.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return [(shot.name, shot.first, shot.last) for shot in find_shots(open_clip(name, frames), path)]

    return find


def edl(*records, head=""):
    lines = (f"{n:03} R V C 00:00:00:00 00:00:00:01 {record}" for n, record in enumerate(records, 1))
    return "\n".join([head, *lines])


def spans(shots):
    return [shot[1:] for shot in shots]


@pytest.mark.parametrize(
    "content",
    [
        SAMPLE,
        SAMPLE.encode("utf-8-sig"),
        SAMPLE.encode("utf-16"),
        SAMPLE.replace("\n", "\r"),
        SAMPLE.replace("\n", " \r\n\r\n") + "\x1a",
        SAMPLE.replace("  ", "\t"),
        "* Exported on 2 May at 10:15\n" + SAMPLE,
        SAMPLE.replace("FCM: NON-DROP FRAME", ""),
        SAMPLE + "FCM: DROP FRAME\n",
    ],
    ids=range(9),
)
def test_an_edl_with_sound_a_speed_change_a_dissolve_and_a_gap(shots, content):
    assert shots(content) == SAMPLE_SHOTS


@pytest.mark.parametrize(
    ("content", "line"),
    [(SAMPLE.encode("cp1252"), 5), (SAMPLE.encode() + b"* \xa9 2026\n", 15)],
    ids=range(2),
)
def test_a_legacy_code_page_is_told_and_a_stray_byte_spoils_no_name(shots, content, line):
    with pytest.warns(RegamutWarning, match=f"line {line}: .*Windows-1252"):
        assert shots(content) == SAMPLE_SHOTS


def test_letter_case_does_not_matter(shots):
    assert shots(SAMPLE.lower()) == [(name.lower(), *span) for name, *span in SAMPLE_SHOTS]


def test_chosen_frames_keep_their_place_in_the_list(shots):
    assert spans(shots(SAMPLE, frames="1004-1006,1012")) == [(1004, 1004), (1005, 1006), (1012, 1012)]
    assert spans(shots(SAMPLE, frames="1004-1006", timecode=None)) == [(1004, 1004), (1005, 1006)]


def test_a_clip_from_the_middle_of_the_list_is_placed_by_timecode(shots):
    assert spans(shots(SAMPLE, length=4, timecode="01:00:00:02")) == [(1001, 1002), (1003, 1004)]


def test_a_leader_and_a_tail_are_gaps(shots):
    with pytest.warns(RegamutWarning, match="4 frames .* before or after"):
        found = shots(SAMPLE, length=16, first=999, timecode="00:59:59:22")
    assert found == [("gap", 999, 1000), *SAMPLE_SHOTS, ("gap", 1013, 1014)]


@pytest.mark.parametrize(("head", "mark"), [("FCM: DROP FRAME", ":"), ("", ";"), ("", ":")])
def test_drop_frame_skips_two_labels_at_the_minute(shots, head, mark):
    text = edl(f"01:00:59{mark}26 01:01:00{mark}04", f"01:01:00{mark}04 01:01:00{mark}10", head=head)
    assert spans(shots(text, timecode="01:00:59;26", rate=NTSC)) == [(1001, 1006), (1007, 1012)]


def test_a_clip_without_the_drop_frame_flag_follows_the_list(shots):
    text = edl("01:00:59;26 01:01:00;04", "01:01:00;04 01:01:00;10")
    with pytest.warns(RegamutWarning, match="01:00:59:26 was taken as drop-frame"):
        assert spans(shots(text, timecode="01:00:59:26", rate=NTSC)) == [(1001, 1006), (1007, 1012)]


def test_an_edl_s_upper_track_is_seen_wherever_it_is_listed(shots):
    text = edl("01:00:00:04 01:00:00:08", "01:00:00:00 01:00:00:12").replace(" V ", " V2 ", 1)
    assert shots(text) == [("002 R", 1001, 1004), ("001 R", 1005, 1008), ("002 R", 1009, 1012)]


def test_non_drop_frame_skips_none(shots):
    text = edl("01:00:59:26 01:01:00:04", "01:01:00:04 01:01:00:08")
    assert spans(shots(text, timecode="01:00:59:26", rate=NTSC)) == [(1001, 1008), (1009, 1012)]


@pytest.mark.parametrize(
    ("timecode", "length", "expected"),
    [("23:59:59:20", 12, [(1001, 1006), (1007, 1012)]), ("00:00:00:00", 8, [(1001, 1002), (1003, 1008)])],
)
def test_a_list_may_cross_midnight(shots, timecode, length, expected):
    text = edl("23:59:59:20 00:00:00:02", "00:00:00:02 00:00:00:08")
    assert spans(shots(text, timecode=timecode, length=length)) == expected


def test_a_title_keyed_over_a_shot_does_not_split_it(shots):
    text = """001 BG V C 00:00:00:00 00:00:00:04 01:00:00:00 01:00:00:04
    002 BG V K B 00:00:00:04 00:00:00:08 01:00:00:04 01:00:00:08
    002 TITLE V K 000 00:00:00:00 00:00:00:02 01:00:00:05 01:00:00:07
    003 Reel with spaces V W001 002 00:00:00:00 00:00:00:04 01:00:00:08 01:00:00:12"""
    assert shots(text) == [("001 BG", 1001, 1004), ("002 BG + 003 Reel with spaces", 1005, 1012)]


def test_a_missing_rate_is_worked_out_and_reported(shots):
    text = edl("01:00:00:20 01:00:01:02", "01:00:01:02 01:00:01:07")
    with pytest.warns(RegamutWarning, match="took 25, which makes them equally long"):
        assert spans(shots(text, timecode=None, rate=None)) == [(1001, 1007), (1008, 1012)]


@pytest.mark.parametrize(
    ("reel", "warning", "expected"),
    [
        ({"timecode": None, "first": 86402, "length": 4}, "at frame 86400", [(86402, 86403), (86404, 86405)]),
        ({"timecode": None, "length": 6}, "at frame 1001", [(1001, 1004), (1005, 1006)]),
        ({"timecode": "10:00:00:00"}, "starts were matched", spans(SAMPLE_SHOTS)),
    ],
)
def test_a_guess_at_the_start_is_reported(shots, reel, warning, expected):
    with pytest.warns(RegamutWarning, match=warning):
        assert spans(shots(SAMPLE, **reel)) == expected


@pytest.mark.parametrize(
    ("content", "reel", "message"),
    [
        (SAMPLE, {"timecode": "02:00:00:00", "length": 5}, "runs from 01:00:00:00 to 01:00:00:11, but"),
        (SAMPLE.replace("NON-", ""), {"timecode": None}, "line 4: 01:00:00;00 cannot occur"),
        (edl("01:00:00:00 01:00:00:27"), {}, "line 2: 01:00:00:27 cannot occur at the clip's 24"),
        (edl("01:00:00:09 01:00:00:02"), {}, "line 2: the record out is before"),
        (edl("01:00:00:00 01:61:00:00"), {}, "line 2: cannot read this event"),
        (edl("01:00:00:00 01:00:00:00"), {}, "has no picture"),
        (SAMPLE[:-8], {}, "line 14: cannot read this event"),
        (SAMPLE[:-58], {}, "line 14: cannot read this event"),
        (SAMPLE[:-68], {}, "line 14: cannot read this event"),
        ("", {}, "no picture events"),
        ("<xmeml/>", {}, "CMX 3600 EDL or an OTIO file"),
        ('{"OTIO_SCHEMA": "Timeline.1",\n', {}, "line 2: not valid JSON"),
        ('{"OTIO_SCHEMA": "Timeline.99"}', {}, "not a usable OTIO timeline"),
        ('{"shots": []}', {}, "exactly one OTIO timeline"),
        ('{"OTIO_SCHEMA": "Timeline.1", "tracks": null}', {}, "exactly one OTIO timeline"),
        ("[" * 100, {}, "nested more than"),
    ],
    ids=range(16),
)
def test_a_list_that_does_not_fit_is_refused_with_the_cause(shots, content, reel, message):
    with pytest.raises(InputError, match=message):
        shots(content, **reel)


def test_a_misspelt_keyword_names_the_choices(tmp_path):
    with pytest.raises(InputError, match="whole, auto or an EDL"):
        find_shots(open_clip(write_reel(tmp_path, [np.zeros((2, 2, 3))])), "atuo")


def frames(count, rate=24):
    return otio.opentime.RationalTime(count, rate)


def lasting(count, start=0, rate=24):
    return otio.opentime.TimeRange(frames(start, rate), frames(count, rate))


def clip(name, count, rate=24, enabled=True):
    made = otio.schema.Clip(name, source_range=lasting(count, 500, rate))
    made.enabled = enabled
    return made


def gap(count):
    return otio.schema.Gap(source_range=lasting(count))


def track(*items, **options):
    return otio.schema.Track(children=list(items), **options)


def dissolve():
    return otio.schema.Transition(in_offset=frames(1), out_offset=frames(1))


def timeline(*tracks, start=86400):
    return otio.schema.Timeline(tracks=list(tracks), global_start_time=start and frames(start))


def test_the_top_enabled_picture_track_is_seen(shots):
    hidden = track(clip("off", 12))
    hidden.enabled = False
    edit = timeline(
        track(clip("a", 7), dissolve(), clip("b", 2), gap(1), clip("c", 2)),
        track(gap(2), clip("insert", 2), clip("muted", 3, enabled=False)),
        track(clip("music", 5), kind="Audio"),
        hidden,
    )
    assert shots(edit) == [
        ("a", 1001, 1002),
        ("insert", 1003, 1004),
        ("a + b", 1005, 1009),
        ("gap", 1010, 1010),
        ("c", 1011, 1012),
    ]


def test_a_track_s_kind_may_be_in_any_case(shots):
    made = timeline(track(clip("under", 12)), track(clip("over", 12), kind="VIDEO"))
    assert shots(made) == [("over", 1001, 1012)]


def test_otio_with_text_before_it_is_not_taken_for_an_edl(shots):
    with pytest.raises(InputError, match="line 1: not valid JSON"):
        shots("// reel 1\n" + otio.core.serialize_json_to_string(timeline(track(clip("a", 12)))))


def test_a_hidden_dissolve_joins_nothing(shots):
    edit = timeline(track(clip("a", 6), dissolve(), clip("b", 6)), track(clip("c", 6), clip("d", 6)))
    assert shots(edit) == [("c", 1001, 1006), ("d", 1007, 1012)]


def test_a_trimmed_compound_clip_and_media_at_another_rate(shots):
    compound = otio.schema.Stack(children=[track(clip("x", 4), clip("y", 9))], source_range=lasting(6, 2))
    edit = timeline(track(clip("fast", 8, rate=48), compound, clip("z", 2)), start=None)
    assert shots(edit, timecode=None) == [
        ("fast", 1001, 1004),
        ("x", 1005, 1006),
        ("y", 1007, 1010),
        ("z", 1011, 1012),
    ]


def test_a_timeline_at_23_976_does_not_drift_against_a_clip_at_24(shots):
    rate = 24000 / 1001
    edit = timeline(track(clip("a", 5000, rate), clip("b", 5000, rate)))
    edit.global_start_time = frames(86400, rate)
    assert shots(edit, timecode="01:03:28:03") == [("a", 1001, 1005), ("b", 1006, 1012)]


def test_an_edl_and_its_conversion_to_otio_agree(shots):
    converted = otio.adapters.read_from_string(SAMPLE.replace(" B  ", " V  "), "cmx_3600")
    assert spans(shots(converted, length=8, timecode="01:00:00:02")) == [
        (1001, 1002),
        (1003, 1006),
        (1007, 1008),
    ]


@pytest.mark.parametrize(
    ("old", "new"), [('"rate": 24.0', '"rate": 0'), ("12.0", "NaN"), ("12.0", "-12"), ("12.0", "1e400")]
)
def test_absurd_times_are_refused(shots, old, new):
    text = json.dumps(json.loads(otio.core.serialize_json_to_string(timeline(track(clip("a", 12))))))
    with pytest.raises(InputError):
        shots(text.replace(old, new))


@given(st.lists(st.tuples(st.integers(0, 20), st.integers(1, 10)), min_size=1, max_size=8))
def test_flattening_matches_painting_frame_by_frame(places):
    events = [Event(str(index), start, start + length) for index, (start, length) in enumerate(places)]
    painted = {time: event.name for event in events for time in range(event.start, event.end)}
    seen = [(time, shot.name) for shot in visible_shots(events) for time in range(shot.first, shot.last + 1)]
    assert seen == [(time, painted.get(time, "gap")) for time in range(min(painted), max(painted) + 1)]
