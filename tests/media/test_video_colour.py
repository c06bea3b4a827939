"""Where a movie's space, matrix and range come from, and which are written."""

import struct

import av
import numpy as np
import pytest

from footage import (
    BT709,
    BT2100,
    SAME,
    add_atom,
    centre_codes,
    greys,
    overwrite_after,
    plane_codes,
    read_still,
    video_frames,
    write_video,
)
from movies import IDENTITY, SIZE, colours, ycbcr_codes
from regamut import RegamutWarning
from regamut.media.opening import open_clip

RED = (0.8, 0.3, 0.2)
PQ = ("--to", "rec2020:pq", *IDENTITY)
SLOG3 = "sgamut3-cine:slog3"
PRORES = ("yuv422p10le", "prores_ks")


def pixel(path):
    return read_still(path)[0][8, 8] / 65535


def remuxed(sources, path, **tags):
    """The same packets, one file after another, in a container with these tags."""
    with av.open(str(path), "w") as output:
        for place, source in enumerate(sources):
            with av.open(str(source)) as old:
                if not place:
                    stream = output.add_stream_from_template(old.streams.video[0])
                    for name, code in tags.items():
                        setattr(stream.codec_context, name, code)
                for packet in filter(lambda packet: packet.size, old.demux()):
                    packet.pts = packet.dts = round(place / 24 / packet.time_base)
                    packet.stream = stream
                    output.mux(packet)
    return path


@pytest.mark.parametrize("suffix", ["mov", "mxf"])
def test_dnxhr_takes_the_containers_matrix_and_names_both(tmp_path, mapped, suffix):
    codes, profile = [ycbcr_codes(RED)], {"profile": "dnxhr_hqx"}
    source = write_video(tmp_path / f"a.{suffix}", codes, PRORES[0], "dnxhd", SIZE, options=profile, **BT2100)
    out, said = mapped(source, "b.tif", *PQ)
    assert pixel(out) == pytest.approx(RED, abs=0.002)
    assert "BT.2020 matrix in its container but the BT.709 matrix in its frames" in said
    assert "--from-matrix" in said
    out, said = mapped(source, "c.tif", *PQ, "--from-matrix", "bt709")
    assert pixel(out)[0] > RED[0] + 0.02 and "in its frames" not in said


@pytest.mark.parametrize(("header", "clash"), [(b"\2\2\2", False), (b"\1\1\1", True)])
def test_prores_takes_the_colour_atom_before_its_frame_headers(tmp_path, mapped, header, clash):
    source = write_video(tmp_path / "a.mov", [ycbcr_codes(RED)], *PRORES, **BT2100)
    out, said = mapped(overwrite_after(source, b"icpf", 14, header), "b.tif", *PQ)
    assert pixel(out) == pytest.approx(RED, abs=0.002)
    assert ("rec2020:pq in its container but rec709:gamma2.4 in its frames" in said) == clash
    assert "(--from overrules" not in mapped(source, "c.tif", "--from", "rec2020:pq", *PQ)[1]


def test_frames_speak_where_the_container_does_not(tmp_path, mapped):
    source = write_video(tmp_path / "a.mov", [ycbcr_codes(RED)], *PRORES, **BT2100)
    out, said = mapped(overwrite_after(source, b"colrnclc", 0, b"\0\x09\0\2\0\2"), "b.tif", *PQ)
    assert pixel(out) == pytest.approx(RED, abs=0.002) and "in its frames" not in said


@pytest.mark.parametrize("suffix", ["mp4", "mkv"])
def test_a_container_that_contradicts_its_h264_is_taken_and_told(tmp_path, mapped, suffix):
    inner = write_video(tmp_path / "a.mov", [ycbcr_codes(RED, full=True)], "yuv444p10le", **BT709)
    out, said = mapped(
        remuxed([inner], tmp_path / f"b.{suffix}", **BT2100 | {"color_range": 2}), "c.tif", *PQ
    )
    assert pixel(out) == pytest.approx(RED, abs=0.002)
    assert all(f"({flag} overrules that)" in said for flag in ("--from", "--from-matrix", "--from-range"))


def test_each_frame_of_a_joined_movie_has_its_own_matrix(tmp_path):
    parts = [
        write_video(
            tmp_path / f"{code}.mov", [ycbcr_codes(RED, *weights)], *PRORES, **BT709 | {"colorspace": code}
        )
        for code, weights in ((1, (0.2126, 0.0722)), (6, (0.299, 0.114)))
    ]
    with pytest.warns(RegamutWarning, match="changes its matrix"):
        assert colours(remuxed(parts, tmp_path / "a.mov")) == pytest.approx(np.array([RED, RED]), abs=0.002)


def test_a_movie_that_changes_its_space_is_refused_unless_one_is_given(tmp_path, cli):
    parts = [
        write_video(tmp_path / f"{n}.mov", greys(1), *PRORES, **tags)
        for n, tags in enumerate((BT709, BT2100))
    ]
    words = ("map", remuxed(parts, tmp_path / "a.mov"), tmp_path / "b.mov", *PQ)
    status, _, said = cli(*words)
    assert status == 2 and "to rec2020:pq at frame 1" in said
    assert cli(*words, "--from", "rec709")[0] == 0


@pytest.mark.parametrize(("transfer", "space"), [(2, "rec709:gamma2.2"), (1, "rec709:gamma2.4")])
def test_a_gamma_atom_speaks_where_the_tags_name_no_curve(tmp_path, mapped, transfer, space):
    source = write_video(tmp_path / "a.mov", greys(1), *PRORES, **BT709 | {"color_trc": transfer})
    said = mapped(add_atom(source, b"gama", struct.pack(">I", round(2.2 * 65536))), "b.tif", *PQ)[1]
    assert f"Source space {space}" in said and ("but gamma 2.2" in said) == (transfer == 1)


def test_a_gamma_without_a_code_is_written_as_a_gamma_atom(tmp_path, mapped):
    out, _ = mapped(write_video(tmp_path / "a.mkv", greys(1), **BT709), "b.mov", "--to", "p3-d65", *IDENTITY)
    assert struct.pack(">I4sI", 12, b"gama", round(2.6 * 65536)) in out.read_bytes()


@pytest.mark.parametrize(("tag", "flag", "expected"), [(1, "full", 256 / 1023), (2, "legal", 192 / 876)])
def test_the_range_flag_overrules_the_tag(tmp_path, mapped, tag, flag, expected):
    source = write_video(tmp_path / "a.mkv", [(256, 512, 512)], "yuv422p10le", color_range=tag)
    assert pixel(mapped(source, "b.tif", *SAME, "--from-range", flag)[0]) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(("luma", "told"), [(10, True), (60, False), (945, False), (1000, True)])
def test_codes_far_beyond_legal_range_get_a_hint(tmp_path, mapped, luma, told):
    source = write_video(tmp_path / "a.mov", [(luma, 512, 512)], *PRORES, **BT709)
    assert ("give --from-range full" in mapped(source, "b.tif", *SAME)[1]) == told
    assert "is clipped" not in mapped(source, "c.tif", *SAME, "--from-range", "legal")[1]


def test_flags_that_cannot_apply_are_not_ignored(tmp_path, cli, mapped):
    source = write_video(tmp_path / "a.mkv", [(1, 2, 3)], "gbrp10le")
    assert "--from-matrix has no effect" in mapped(source, "b.tif", *SAME, "--from-matrix", "bt601")[1]
    status, _, said = cli("map", source, tmp_path / "c.tif", *SAME, "--layer", "beauty")
    assert status == 2 and "--layer" in said


@pytest.mark.parametrize(
    ("name", "codec"),
    [("b.mov", "prores"), ("b.mkv", "prores"), ("b.mov", "dnxhr"), ("b.mxf", "dnxhr"), ("b.mp4", "h264")],
)
def test_full_range_is_written_on_request_and_read_back(tmp_path, mapped, name, codec):
    source = write_video(tmp_path / "a.mkv", [(283, 512, 512)], "yuv444p10le", size=SIZE, **BT709)
    out, said = mapped(source, name, *SAME, "--codec", codec, "--to-range", "full")
    assert centre_codes(video_frames(out)[0])[0] == pytest.approx(256, abs=1)
    assert colours(out)[0] == pytest.approx(0.25, abs=0.002)
    assert ("no tag for full range" in said) == ((name, codec) == ("b.mov", "prores"))
    again, _ = mapped(out, "c.mov", *SAME)
    assert colours(again)[0] == pytest.approx(0.25, abs=0.002)


def test_a_log_curve_that_is_defined_on_codes_reads_and_writes_them(tmp_path, mapped):
    source = write_video(tmp_path / "a.mov", [(420, 512, 512)], *PRORES)  # Sony's code for 18% grey
    linear = ("--to", "sgamut3-cine:linear", *IDENTITY)
    out, said = mapped(source, "b.exr", "--from", SLOG3, *linear)
    assert read_still(out)[0][8, 8] == pytest.approx(0.18, abs=5e-4) and "--from-range" in said
    legal = mapped(source, "c.exr", "--from", SLOG3, "--from-range", "legal", *linear)[0]
    assert read_still(legal)[0][8, 8] == pytest.approx(0.173, abs=1e-3)
    for name, words, code in (("d", (), 420), ("e", ("--to-range", "legal"), 424)):
        movie, _ = mapped(out, f"{name}.mov", "--from", linear[1], "--to", SLOG3, *IDENTITY, *words)
        assert centre_codes(video_frames(movie)[0])[0] == code
        for given in ((), ("--from", SLOG3)):
            back, _ = mapped(movie, "f.exr", *given, *linear, "--overwrite")
            assert read_still(back)[0][8, 8] == pytest.approx(0.18, abs=1e-3)
    assert "limited range" in mapped(source, "g.mp4", "--from", SLOG3, "--to", "rec709", *IDENTITY)[1]


@pytest.mark.parametrize("full", [False, True])
@pytest.mark.parametrize("bits", [8, 10, 12, 16])
@pytest.mark.parametrize("planes", ["yuv444p", "gbrp"])
def test_an_identity_returns_every_code_of_lossless_video(tmp_path, mapped, planes, bits, full):
    rgb = np.random.default_rng(bits).uniform(0.01, 0.99, (64, 64, 3))
    codes = ycbcr_codes(rgb, 0.299, 0.114, bits, full)
    layout, tags = planes + f"{bits}le" * (bits > 8), BT709 | {"colorspace": 6, "color_range": 1 + full}
    if planes == "gbrp":
        codes = [ycbcr_codes(rgb[..., [channel] * 3], bits=bits, full=full)[0] for channel in range(3)]
        tags["colorspace"] = 0
    if layout == "gbrp":
        layout, codes = "bgr0", [np.dstack([*codes, 0 * codes[0]]).reshape(64, -1)]
    source = write_video(tmp_path / "a.mkv", [codes], layout, size=(64, 64), **tags)
    out, _ = mapped(source, "b.mkv", "--to", "rec709", "--method", "clip")
    before, after = video_frames(source)[0], video_frames(out)[0]
    assert (after.format.name, after.color_range, after.colorspace) == (layout, 1 + full, before.colorspace)
    read = av.VideoFrame.to_ndarray if layout == "bgr0" else plane_codes
    if layout == "bgr0":
        before, after = before.reformat(format="bgra"), after.reformat(format="bgra")
    assert np.array_equal(read(after), read(before))
    assert open_clip(out).depth.bits == bits
