"""Timelines in bundles, and timelines with parts that are of no use here."""

import json
import zipfile

import opentimelineio as otio
import pytest

from footage import write_sequence
from regamut import InputError
from regamut.limits import MAX_TEXT_BYTES
from regamut.media.opening import open_clip
from regamut.shots.finding import find_shots

SHOTS = [("one", 1, 2), ("twö", 3, 5)]


@pytest.fixture
def timeline():
    def frames(count):
        return otio.opentime.TimeRange(duration=otio.opentime.RationalTime(count, 24))

    media = otio.schema.MissingReference(available_range=frames(3))
    clips = [otio.schema.Clip("one", source_range=frames(2)), otio.schema.Clip("twö", media)]
    sound = otio.schema.Track("A1", [otio.schema.Clip("hum", source_range=frames(5))], kind="Audio")
    return otio.schema.Timeline(tracks=[otio.schema.Track("V1", clips), sound])


@pytest.fixture
def shots(tmp_path):
    clip = open_clip(write_sequence(tmp_path / "reel", range(1, 6)))
    return lambda path: [(shot.name, shot.first, shot.last) for shot in find_shots(clip, path)]


def test_a_bundle(tmp_path, timeline, shots):
    path = tmp_path / "a.otioz"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as bundle:
        bundle.writestr("version.txt", "1.0.0")
        bundle.writestr("media/content.otio", "not this one")
        bundle.writestr("content.otio", otio.core.serialize_json_to_string(timeline))
    assert shots(path) == SHOTS
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(InputError, match="cut short"):
        shots(path)


@pytest.mark.parametrize(
    ("name", "size", "packing", "cause"),
    [
        ("content.otio", MAX_TEXT_BYTES + 1, zipfile.ZIP_DEFLATED, "larger than the limit"),
        ("content.otio", 9, zipfile.ZIP_BZIP2, "not packed with deflate"),
        ("notes.txt", 9, zipfile.ZIP_STORED, "without exactly one content.otio"),
    ],
)
def test_bad_bundles(tmp_path, shots, name, size, packing, cause):
    with zipfile.ZipFile(tmp_path / "a.otioz", "w", packing) as bundle:
        bundle.writestr(name, " " * size)
    with pytest.raises(InputError, match=cause):
        shots(tmp_path / "a.otioz")


def test_unused_parts_may_have_any_schema(tmp_path, timeline, shots):
    stored = json.loads(otio.core.serialize_json_to_string(timeline))
    picture, sound = stored["tracks"]["children"]
    clip = picture["children"][1]
    clip["markers"], clip["effects"] = [{"OTIO_SCHEMA": "Marker.9"}], [{"OTIO_SCHEMA": "Effect.9"}]
    clip["metadata"] = {"note": {"OTIO_SCHEMA": "Marker.9"}}
    clip["media_references"]["DEFAULT_MEDIA"]["OTIO_SCHEMA"] = "ExternalReference.9"
    sound["children"][0]["OTIO_SCHEMA"] = "Clip.9"
    (tmp_path / "a.otio").write_text(json.dumps(stored))
    assert shots(tmp_path / "a.otio") == SHOTS


def test_a_list_of_markers_is_not_taken_for_cuts(tmp_path, shots):
    event = "001 001 V C" + " 01:00:00:00 01:00:00:01" * 2
    (tmp_path / "a.edl").write_text(f"TITLE: a\n{event}\n |C:ResolveColorRed |M:retouch |D:1\n")
    with pytest.raises(InputError, match="markers, not its cuts"):
        shots(tmp_path / "a.edl")
