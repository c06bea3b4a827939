"""Clean aperture, field order, start and timecode, in every container."""

import struct
from fractions import Fraction

import av
import numpy as np
import OpenImageIO as oiio
import pytest

from footage import BT709, SAME, add_atom, greys, noise, video_frames, write_still, write_video
from movies import SIZE, probe
from regamut.media.opening import open_clip

CLAP = struct.pack(">8i", 240, 1, 110, 1, -2, 1, 1, 1)  # margins of 6, 10, 6 and 4


def timed(path, start="01:00:00:00", count=12, **more):
    def prepare(output, stream):
        (output if path.suffix == ".mxf" else stream).metadata["timecode"] = start

    return write_video(path, greys(count), "yuv422p10le", "prores_ks", SIZE, prepare=prepare, **BT709, **more)


def trim(path, seconds):
    """As QuickTime Player does: by the edit list of each track."""
    data, place = bytearray(path.read_bytes()), 0
    while (place := data.find(b"elst", place + 1)) > 0:
        length, start = struct.unpack_from(">Ii", data, place + 12)
        (scale,) = struct.unpack_from(">I", data, data.index(b"mdhd", place) + 16)
        (movie_scale,) = struct.unpack_from(">I", data, data.index(b"mvhd") + 16)
        struct.pack_into(
            ">Ii", data, place + 12, length - int(seconds * movie_scale), start + int(seconds * scale)
        )
    path.write_bytes(data)
    return path


def sound_from_time_zero(path):
    with av.open(path) as movie:
        frames = list(movie.decode(audio=0))
    samples = np.concatenate([frame.to_ndarray()[0] for frame in frames]).astype(float)
    scale = {"s16": 1, "s32": 1 / 65536, "fltp": 32768}[frames[0].format.name]
    assert abs(frames[0].time) <= 0.001  # Matroska's times are milliseconds.
    return samples * scale


@pytest.mark.parametrize("suffix", ["mov", "mp4", "mkv", "mxf"])
@pytest.mark.parametrize("sound", ["pcm_s16le", "aac"])
@pytest.mark.parametrize("by_edit_list", [False, True])
def test_a_trimmed_movie_starts_at_zero_with_its_own_timecode_and_sound(
    tmp_path, mapped, suffix, sound, by_edit_list
):
    source = timed(tmp_path / "a.mov", sound=sound)
    whole = sound_from_time_zero(source)
    if by_edit_list:
        trim(source, Fraction(1, 8))
    words = () if by_edit_list else ("--frames", "3-11")
    out, _ = mapped(source, f"b.{suffix}", *SAME, *words)
    frames = video_frames(out)
    assert (len(frames), frames[0].time, open_clip(out).timecode(0)) == (9, 0, "01:00:00:03")
    heard = sound_from_time_zero(out)
    assert np.abs(heard[2000:9000] - whole[8000:15000]).max() < 1


def test_a_timecode_track_with_several_values_is_told(tmp_path, mapped):
    data = bytearray(timed(tmp_path / "a.mov", count=2).read_bytes())
    data[data.rindex(b"stsz") + 15] = 2
    (tmp_path / "a.mov").write_bytes(data)
    assert "counted on from 01:00:00:00" in mapped(tmp_path / "a.mov", "b.mov", *SAME)[1]


def test_mxf_keeps_late_sound_in_step(tmp_path, mapped):
    with (
        av.open(timed(tmp_path / "a.mov", sound="pcm_s16le")) as old,
        av.open(tmp_path / "b.mkv", "w") as new,
    ):
        streams = [new.add_stream_from_template(old.streams[index]) for index in (0, 1)]
        for packet in filter(lambda packet: packet.size, old.demux(0, 1)):
            packet.pts = packet.dts = packet.pts + 4800 * packet.stream.index
            packet.stream = streams[packet.stream.index]
            new.mux(packet)
    heard = sound_from_time_zero(mapped(tmp_path / "b.mkv", "c.mxf", *SAME)[0])
    assert heard[:9800].tolist() == [0] * 4800 + list(range(5000))


@pytest.mark.parametrize("name", ["b.mov", "b.mp4", "b.mkv", "b.####.dpx", "b.####.exr"])
def test_timecode_at_120_frames_a_second(tmp_path, mapped, name):
    out, said = mapped(timed(tmp_path / "a.mov", "01:00:00:101", 2, rate=120), name, *SAME)
    assert [open_clip(out).timecode(number) for number in (0, 1)] == ["01:00:00:101", "01:00:00:102"]
    assert ("other programs may not" in said) == ("#" in name)


def test_a_timecode_that_picture_files_cannot_hold_is_left_out_and_told(tmp_path, mapped):
    out, said = mapped(timed(tmp_path / "a.mov", "01:00:00:201", 1, rate=240), "b.#.exr", *SAME)
    assert open_clip(out).timecode(0) is None and "no timecode above 160" in said


def test_pictures_that_count_every_frame_at_48_a_second(tmp_path, mapped):
    for number in range(3):
        timing = {"smpte:TimeCode": (oiio.TypeTimeCode, (0x01000020 + number, 0)), "dpx:FrameRate": 48.0}
        write_still(tmp_path / f"a.{number}.dpx", noise(16, 16), timing)
    for name in ("b.mov", "b.#.png", "b.#.exr"):
        out, said = mapped(tmp_path / "a.#.dpx", name, *SAME, "--frames", "1-2")
        clip = open_clip(out)
        assert clip.timecode(clip.numbers[0]) == "01:00:00:21" and "counts on" not in said


def test_a_timecode_track_at_half_the_rate_counts_pairs(tmp_path):
    source = timed(tmp_path / "a.mxf", "01:00:00:10", 2, rate=25)
    with av.open(source) as old:
        assert old.metadata["timecode"] == "01:00:00:10"
    source.write_bytes(source.read_bytes().replace(struct.pack(">2I", 25, 1), struct.pack(">2I", 50, 1)))
    clip = open_clip(source)
    assert (clip.rate, clip.timecode(0)) == (50, "01:00:00:20")


@pytest.mark.parametrize("suffix", ["mov", "mp4", "mkv"])
def test_the_clean_aperture_is_kept(tmp_path, mapped, suffix):
    def prepare(output, stream):
        stream.metadata["title"] = "Reel_"

    source = add_atom(write_video(tmp_path / "a.mov", greys(1), size=SIZE, prepare=prepare), b"clap", CLAP)
    out, said = mapped(source, f"b.{suffix}", *SAME)
    assert "clean aperture" not in said and CLAP in mapped(out, "c.mov", *SAME)[0].read_bytes()
    stream = probe(out)[0]
    crop = stream.get("side_data_list", [{}])[0]
    assert [crop.get(f"crop_{side}", 6) for side in ("left", "top")] == [6, 6]


@pytest.mark.parametrize("name", ["b.mxf", "b.tif"])
def test_a_lost_clean_aperture_is_named(tmp_path, mapped, name):
    source = add_atom(write_video(tmp_path / "a.mov", greys(1), size=SIZE), b"clap", CLAP)
    assert "leaves out the clean aperture of 240x110" in mapped(source, name, *SAME)[1]


def test_the_display_rectangle_of_an_mxf_is_its_clean_aperture(tmp_path, mapped):
    source = timed(tmp_path / "a.mxf", count=1)
    width = b"\x32\x09\0\4"
    source.write_bytes(source.read_bytes().replace(width + (256).to_bytes(4), width + (250).to_bytes(4)))
    assert struct.pack(">8i", 250, 1, 120, 1, -3, 1, 0, 1) in mapped(source, "b.mov", *SAME)[0].read_bytes()


def test_the_padding_of_an_mxf_is_no_clean_aperture(tmp_path, mapped):
    out, _ = mapped(timed(tmp_path / "a.mov", count=1), "b.mxf", *SAME)
    assert open_clip(out).header.aperture is None


def test_a_matroska_title_is_kept(tmp_path, mapped):
    source = write_video(tmp_path / "a.mkv", greys(1), prepare=lambda _, s: s.metadata.update(title="Reel_"))
    with av.open(mapped(source, "b.mkv", *SAME)[0]) as movie:
        assert movie.streams.video[0].metadata["title"] == "Reel_"


@pytest.mark.parametrize(("order", "top_first"), [(4, 1), (5, 0)])
@pytest.mark.parametrize(
    "output",
    [
        "prores.mov",
        "prores-fast.mov",
        "h264.mov",
        "dnxhr.mov",
        "h264.mp4",
        "hevc.mp4",
        "ffv1.mkv",
        "h264.mkv",
    ],
)
def test_the_field_order_is_kept(tmp_path, mapped, output, order, top_first):
    source = write_video(tmp_path / "a.mkv", greys(2), "yuv422p", size=SIZE, field_order=order)
    codec = output.partition(".")[0]
    out, said = mapped(source, output, *SAME, "--codec", codec)
    assert open_clip(out).field_order == order or open_clip(out).field_order == order - 2
    assert ("only the container" in said) == (codec in ("dnxhr", "hevc"))
    stream, frames, _ = probe(out)
    if codec in ("dnxhr", "hevc"):
        assert stream["field_order"] == ("tb" if top_first else "bt")
    else:
        assert [(frame["interlaced_frame"], frame["top_field_first"]) for frame in frames] == [
            (1, top_first)
        ] * 2


@pytest.mark.parametrize("name", ["b.mxf", "b.#.dpx"])
def test_a_lost_field_order_is_named(tmp_path, mapped, name):
    source = write_video(tmp_path / "a.mkv", greys(1), size=SIZE, field_order=2)
    assert "leaves out the field order" in mapped(source, name, *SAME)[1]


def test_each_field_has_its_own_420_chroma(tmp_path, mapped):
    cb = np.tile([[100], [156]], (8, 32))
    source = write_video(tmp_path / "a.mkv", [(128, cb, 128)], field_order=2, **BT709)
    out, _ = mapped(source, "b.mp4", *SAME)
    before, after = (next(open_clip(path).read()).pixels / 65535 for path in (source, out))
    assert video_frames(out)[0].format.name == "yuv420p" and after == pytest.approx(before, abs=0.03)
