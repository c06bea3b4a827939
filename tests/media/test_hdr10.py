"""The mastering display and the content light level: read, written and checked."""

import json
import struct
from fractions import Fraction

import numpy as np
import pytest

from footage import BT709, BT2100, add_atom, read_still, write_still, write_video
from movies import IDENTITY, SIZE, probe
from regamut.media.opening import open_clip
from regamut.media.tags.hdr10 import LightLevel

P3 = (13250, 34500, 7500, 3000, 34000, 16000, 15635, 16450)  # green, blue, red and white
CODES = {0: 64, 100: 509, 600: 674, 1000: 723}  # 10-bit legal-range PQ, by cd/m²
PQ = ("--to", "rec2020:pq", *IDENTITY)


def master(path, light=None, peak=1000):
    """Half of one frame has 1,000 cd/m² and half 100; the other frames have 600 all over."""
    halves = np.repeat([[CODES[1000], CODES[100]]], SIZE[0] // 2, axis=1)
    frames = [(CODES[600], 512, 512), (halves, 512, 512), (CODES[600], 512, 512)]
    write_video(path, frames, "yuv444p10le", size=SIZE, **BT2100)
    if peak:
        add_atom(path, b"mdcv", struct.pack(">8H2I", *P3, peak * 10_000, 50))
    return add_atom(path, b"clli", struct.pack(">2H", *light)) if light else path


def test_the_mastering_peak_is_the_sources_unless_one_is_given(tmp_path, mapped):
    source = master(tmp_path / "a.mov")
    tops = [
        read_still(mapped(source, f"{len(words)}.tif", "--frames", 1, "--to", "rec709", *words)[0])[0].max()
        for words in ((), ("--from-peak", 4000))
    ]
    assert tops[0] >= 65500 > tops[1]


@pytest.mark.parametrize("method", ["clip", "vision"])
def test_light_above_the_mastering_peak_is_kept_in_pq(tmp_path, mapped, method):
    source = master(tmp_path / "a.mov", peak=400)
    out, _ = mapped(source, "a.tif", "--frames", 1, "--to", "rec2020:pq", "--method", method)
    assert read_still(out)[0].max() / 65535 == pytest.approx((CODES[1000] - 64) / 876, abs=1e-4)


def test_an_analysis_that_was_stored_without_the_peak_still_loads(tmp_path, cli, mapped):
    source, analysis = master(tmp_path / "a.mov"), tmp_path / "a.json"
    bare = master(tmp_path / "bare.mov", peak=None)
    assert cli("analyse", bare, analysis, "--to", "rec709", "--shots", "whole")[0] == 0
    assert json.dumps(json.loads(analysis.read_text("utf-8"))).count('"source_peak": null')
    mapped(source, "b.mov", "--to", "rec709", "--analysis", analysis)


def side_data(owner):
    return {key: value for each in owner.get("side_data_list", ()) for key, value in each.items()}


@pytest.mark.parametrize(
    "output",
    ["hevc.mp4", "hevc.mkv", "h264.mov", "h264.mkv", "prores.mov", "prores.mkv", "dnxhr.mov", "ffv1.mkv"],
)
def test_a_pq_movie_gets_its_display_and_its_measured_light(tmp_path, mapped, output):
    codec = output.partition(".")[0]
    out, said = mapped(master(tmp_path / "a.mov", (4000, 50), 4000), output, *PQ, "--codec", codec)
    clip = open_clip(out)
    assert (clip.mastering_peak, clip.light_level) == (4000, LightLevel(1004, 600))
    assert "MaxCLL 1004 and MaxFALL 600" in said and "leaves out" not in said
    stream, frames, _ = probe(out)
    # FFmpeg 5 gives a frame these figures only in HEVC; later ones hand on the container's too.
    in_frames = codec == "hevc" or "max_content" in side_data(frames[0])
    for found in map(side_data, (stream, frames[0]) if in_frames else (stream,)):
        assert (found["max_content"], found["max_average"]) == (1004, 600)
        names = ("red_x", "green_y", "blue_x", "white_point_x", "min_luminance", "max_luminance")
        expected = (0.68, 0.69, 0.15, 0.3127, 0.005, 4000)
        assert [float(Fraction(found[name])) for name in names] == pytest.approx(expected, abs=1e-6)
    if codec in ("hevc", "h264"):  # in the stream itself too
        assert b"\x90\x04" + struct.pack(">2H", 1004, 600) + b"\x80" in out.read_bytes()
        assert b"cll=01004,00600" in out.read_bytes()


@pytest.mark.parametrize(
    ("words", "display"),
    [
        (("--to-gamut", "rec709", "--to-peak", 700), "rec709, 0.005 to 700 nits; MaxCLL 700"),
        (("--to-gamut", "rec2020"), "rec2020, 0.005 to 1000 nits"),
        (("--from", "rec709"), "rec2020, 0.0001 to 1000 nits; MaxCLL 103"),
    ],
)
def test_the_display_is_true_of_the_result(tmp_path, mapped, words, display):
    assert display in mapped(master(tmp_path / "a.mov"), "b.mov", *PQ, *words)[1]


def test_a_light_level_that_would_need_an_escape_byte_is_rounded_up(tmp_path, mapped):
    luma = np.full(SIZE[::-1], CODES[0])
    luma[:4, :4] = CODES[1000]
    source = write_video(tmp_path / "a.mkv", [(luma, 512, 512)], "yuv444p10le", size=SIZE, **BT2100)
    out, _ = mapped(source, "b.mp4", *PQ, "--to-peak", 256)
    assert open_clip(out).light_level == LightLevel(257, 1)


def test_what_cannot_be_written_is_printed(tmp_path, mapped):
    source = master(tmp_path / "a.mov", (1000, 600), 4000)
    said = mapped(source, "b.mxf", *PQ)[1]
    assert "cannot put HDR10 metadata" in said and "MaxCLL 1004 and MaxFALL 600" in said
    out, said = mapped(source, "b.mp4", "--to", "rec709", *IDENTITY)
    assert "leaves out the HDR mastering display" in said and open_clip(out).mastering is None


@pytest.mark.parametrize(
    ("stated", "frames", "wrong"),
    [
        ((1000, 600), "0-2", []),
        ((0, 0), "0-2", []),
        ((700, 600), "0-2", ["MaxCLL"]),
        ((1000, 400), "0-2", ["MaxFALL"]),
        ((4000, 900), "0-2", ["MaxCLL", "MaxFALL"]),
        ((4000, 900), "1", []),
    ],
)
def test_check_reports_the_light_and_says_when_the_file_is_wrong(tmp_path, cli, stated, frames, wrong):
    words = ("check", master(tmp_path / "a.mov", stated), "--to", "rec2020:pq", "--frames", frames)
    status, out, _ = cli(*words, "--json")
    light = json.loads(out)["hdr10"]
    assert (status, light["max_cll"], light["max_fall"]) == (0, 1004, 552 if frames == "1" else 600)
    assert (light["stated_max_cll"], light["mastering_display"]["gamut"]) == (stated[0] or None, "p3-d65")
    printed = cli(*words)[1]
    assert [name for name in ("MaxCLL", "MaxFALL") if f"the file's {name}" in printed] == wrong


def test_check_does_not_blame_the_file_for_the_overshoot_of_subsampled_chroma(tmp_path, cli, mapped):
    stripes = np.zeros((64, 64, 3), np.uint16)
    stripes[:, :, 2], stripes[:, 31] = 49271, (49271, 49271, 0)  # 1,000 cd/m² of blue, with a yellow line
    out, _ = mapped(write_still(tmp_path / "a.tif", stripes), "b.mp4", "--from", "rec2020:pq", *PQ)
    light = json.loads(cli("check", out, "--to", "rec2020:pq", "--json")[1])["hdr10"]
    assert (light["stated_max_cll"], light["faults"]) == (1000, []) and light["max_cll"] > 2000


def test_check_has_no_light_level_for_sdr(tmp_path, cli):
    source = write_video(tmp_path / "a.mkv", [(100, 128, 128)], **BT709)
    assert json.loads(cli("check", source, "--to", "rec709", "--json")[1])["hdr10"] is None
