from fractions import Fraction

import av
import numpy as np
import OpenImageIO as oiio
import pytest

import regamut
from footage import (
    BT709,
    SAME,
    WIDEN,
    centre_codes,
    greys,
    noise,
    read_still,
    sound_packets,
    video_frames,
    write_sequence,
    write_still,
    write_video,
)
from movies import colours
from regamut.media.opening import open_clip
from regamut.media.video import ycbcr
from regamut.media.video.codecs import CODECS


@pytest.mark.parametrize("layout", ["yuv420p", "yuv444p"])
@pytest.mark.parametrize(("tag", "expected"), [(1, [0, 1]), (2, [0.0627, 0.9216])])
def test_the_range_follows_its_tag(tmp_path, layout, tag, expected):
    path = write_video(tmp_path / "a.mkv", [(16, 128, 128), (235, 128, 128)], layout, color_range=tag)
    assert colours(path) == pytest.approx(np.repeat(expected, 3).reshape(2, 3), abs=1e-4)


@pytest.mark.parametrize(("tag", "expected"), [(1, (0.75, 0.25, 0.25)), (6, (0.707, 0.197, 0.255))])
def test_the_matrix_follows_its_tag(tmp_path, tag, expected):
    path = write_video(tmp_path / "a.mkv", [(376, 461, 736)], "yuv422p10le", colorspace=tag, color_range=1)
    assert colours(path)[0] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(("size", "matrix"), [((32, 16), "BT.601"), ((1280, 16), "BT.709")])
def test_what_is_assumed_of_untagged_video_is_said(tmp_path, mapped, size, matrix):
    _, said = mapped(write_video(tmp_path / "a.mkv", greys(1), size=size), "b.mkv", *SAME)
    assert f"assumed {matrix}" in said and "assumed limited" in said


@pytest.mark.parametrize("codec", CODECS)
def test_each_codec_carries_the_new_tags_and_the_right_colour(tmp_path, mapped, codec):
    source = write_video(tmp_path / "a.mkv", [(376, 461, 736)] * 3, "yuv444p10le", size=(256, 120), **BT709)
    out, _ = mapped(source, "b.mkv" if codec == "ffv1" else "b.mov", *WIDEN, "--codec", codec)
    frames = video_frames(out)
    with av.open(out) as movie:
        for tagged in (movie.streams.video[0].codec_context, frames[0]):
            assert (tagged.color_primaries, tagged.colorspace, tagged.color_trc, tagged.color_range) == (
                9,
                9,
                1,
                1,
            )
    assert codec == "ffv1" or b"colrnclc\0\x09\0\x01\0\x09" in out.read_bytes()
    assert len(frames) == 3
    # (0.75, 0.25, 0.25) by the matrix of ITU-R BT.2087.
    light = np.array([[0.6274, 0.3726], [0.0691, 0.9309], [0.0164, 0.9836]]) @ np.array([0.75, 0.25]) ** 2.4
    assert colours(out)[2] == pytest.approx(light ** (1 / 2.4), abs=0.006 if codec == "dnxhr-hq" else 0.003)


@pytest.mark.parametrize(
    ("name", "codec"), [("b.mov", "prores"), ("b.mp4", "h264"), ("b.mkv", "ffv1"), ("b.mxf", "dnxhd")]
)
def test_each_container_keeps_rate_aspect_timecode_and_sound(tmp_path, mapped, name, codec):
    def prepare(output, stream):
        stream.metadata["timecode"] = "00:00:59;28"

    rate, aspect = Fraction(30000, 1001), Fraction(4, 3)
    source = write_video(
        tmp_path / "a.mov",
        greys(5),
        size=(256, 120),
        rate=rate,
        sound="pcm_s16le",
        prepare=prepare,
        sample_aspect_ratio=aspect,
        **BT709,
    )
    out, said = mapped(source, name, *WIDEN)
    clip = open_clip(out)
    assert (clip.codec, clip.rate, len(clip.numbers)) == (codec, rate, 5)
    assert (
        ("leaves out the pixel aspect" in said)
        == (clip.pixel_aspect != float(aspect))
        == (codec in ("ffv1", "dnxhd"))
    )
    assert clip.timecode(2) == "00:01:00;02"
    assert str(clip.source_space(None)[0]) == "rec2020:gamma2.4"
    assert np.frombuffer(b"".join(data for _, data in sound_packets(out)), "<i2")[:8008].tolist() == list(
        range(8008)
    )


def test_lossless_video_keeps_every_code(tmp_path, mapped):
    codes = [(64, 512, 512), (940, 512, 512), (376, 461, 736), (500, 600, 400)]
    out, _ = mapped(write_video(tmp_path / "a.mkv", codes, "yuv444p10le", **BT709), "b.mkv", *SAME)
    assert [tuple(centre_codes(frame)) for frame in video_frames(out)] == codes


@pytest.mark.parametrize("layout", ["yuv420p10le", "yuv422p10le"])
def test_chroma_is_sited_on_the_left_both_ways(tmp_path, mapped, layout):
    ramp = np.full((16, 64, 3), 30000, np.uint16)
    ramp[..., 0] = np.arange(64) * 1000
    coding = ycbcr.Coding(ycbcr.BT709, False, 10)
    full, half = (
        np.frombuffer(ycbcr.from_rgb(ramp, name, coding).planes[2], "u2")[:64]
        for name in ("yuv444p10le", layout)
    )
    assert np.abs(half[1:32].astype(int) - full[2::2]).max() <= 1
    words = ("--codec", "prores") if "422" in layout else ("--codec", "h264", "--depth", 10)
    out, _ = mapped(write_still(tmp_path / "a.tif", ramp), "b.mov", *SAME, *words)
    error = next(open_clip(out).read()).pixels[:, 8:-8, 0].astype(int) - ramp[:, 8:-8, 0]
    assert abs(error.mean()) < 100  # Half a pixel's shift would give 390.


@pytest.mark.parametrize("width", [1000, 16384])
def test_no_seam_shows_between_the_strips_of_a_wide_frame(width):
    column = noise(50, 1)
    coding = ycbcr.Coding(ycbcr.BT709, False, 10)
    narrow, wide = (
        ycbcr.to_rgb(ycbcr.from_rgb(column.repeat(n, axis=1), "yuv420p10le", coding), coding)
        for n in (16, width)
    )
    assert np.abs(wide[:, :8].astype(int) - narrow[:, :8]).max() <= 1


def test_uneven_timing_is_kept(tmp_path, mapped):
    times = [0, 40, 100, 120, 300]
    out, _ = mapped(write_video(tmp_path / "a.mkv", greys(5), times=times), "b.mov", *SAME)
    assert [frame.pts * frame.time_base * 1000 for frame in video_frames(out)] == times


def test_matroska_milliseconds_become_an_exact_rate(tmp_path, mapped):
    out, _ = mapped(write_video(tmp_path / "a.mkv", greys(8)), "b.mov", *SAME)
    assert [frame.pts * frame.time_base * 24 for frame in video_frames(out)] == list(range(8))


@pytest.mark.parametrize("suffix", ["mp4", "mkv", "ts", "avi"])
def test_any_frame_of_long_gop_video_is_found(tmp_path, suffix):
    path = write_video(
        tmp_path / f"a.{suffix}", greys(50), "yuv420p", "libx264", options={"g": "10", "bf": "3", "qp": "1"}
    )
    clip = open_clip(path)
    frames = list(clip.read([3, 19, 20, 41, 49]))
    assert len(clip.numbers) == 50
    assert [round((frame.pixels[0, 0, 0] / 65535 * 219 - 4) / 4) for frame in frames] == [3, 19, 20, 41, 49]


def test_a_range_of_frames_takes_its_sound_and_timecode_along(tmp_path, mapped):
    def prepare(output, stream):
        stream.metadata.update(timecode="01:00:00:00", reel_name="A001")
        output.metadata["title"] = "Reel 1"

    source = write_video(tmp_path / "a.mov", greys(12), sound="pcm_s16le", prepare=prepare, **BT709)
    out, _ = mapped(source, "b.mov", *SAME, "--frames", "4-7")
    assert [
        round(centre_codes(frame)[0] / 2 ** (frame.format.components[0].bits - 8))
        for frame in video_frames(out)
    ] == [36, 40, 44, 48]
    with av.open(out) as movie:
        assert movie.metadata["title"] == "Reel 1"
        assert movie.streams.data[0].metadata.items() >= {("timecode", "01:00:00:04"), ("reel_name", "A001")}
        heard = np.concatenate([frame.to_ndarray()[0] for frame in movie.decode(audio=0)])
    assert heard.tolist() == list(range(8000, 16000))


def test_sound_that_the_container_cannot_hold_is_converted_and_told(tmp_path, mapped):
    out, said = mapped(write_video(tmp_path / "a.mkv", greys(6), sound="flac"), "b.mov", *SAME)
    assert "converted to pcm_s24le" in said
    with av.open(out) as movie:
        heard = np.concatenate([frame.to_ndarray()[0] for frame in movie.decode(audio=0)])
    assert (heard >> 16).tolist() == list(range(12000))


def test_subtitles_and_chapters_are_copied_or_told(tmp_path, mapped):
    def prepare(output, stream):
        output.set_chapters(
            [{"id": 1, "start": 0, "end": 100, "time_base": Fraction(1, 1000), "metadata": {"title": "One"}}]
        )
        text = output.add_mux_stream("subrip", time_base=Fraction(1, 1000))
        output.add_attachment("note.txt", "text/plain", b"hello")
        packet = av.Packet(b"Hello")
        packet.stream, packet.time_base, packet.pts, packet.duration = text, Fraction(1, 1000), 40, 50
        output.mux(packet)

    source = write_video(tmp_path / "a.mkv", greys(4), prepare=prepare)
    with av.open(mapped(source, "b.mkv", *SAME)[0]) as movie:
        assert movie.chapters()[0]["metadata"]["title"] == "One"
        assert movie.streams.attachments[0].data == b"hello"
        assert [(p.pts, bytes(p)) for p in movie.demux(subtitles=0) if p.size] == [(40, b"Hello")]
    said = mapped(source, "b.mov", *SAME)[1]
    assert "leaves out stream 1 (subrip subtitle)" in said and "leaves out stream 2" in said


def test_video_to_a_sequence_and_back(tmp_path, mapped):
    def prepare(output, stream):
        stream.metadata["timecode"] = "10:00:00:24"
        stream.set_display_rotation(180)

    source = write_video(tmp_path / "a.mov", greys(3), rate=25, sound="aac", prepare=prepare, **BT709)
    frames, said = mapped(source, "frames/b.####.dpx", *SAME)
    assert "cannot hold the sound" in said
    spec = read_still(tmp_path / "frames/b.0001.dpx")[1]
    assert (spec["dpx:TimeCode"], spec["Orientation"], spec["oiio:BitsPerSample"]) == ("10:00:01:00", 3, 10)
    out, said = mapped(frames, "c.mov", "--to", "rec709", "--method", "clip")
    clip = open_clip(out)
    assert (clip.rate, clip.timecode(0), abs(video_frames(out)[0].rotation)) == (25, "10:00:00:24", 180)
    assert colours(out) == pytest.approx(colours(source), abs=0.002)


def test_a_quarter_turn_goes_between_pictures_and_video(tmp_path, mapped):
    out, _ = mapped(write_still(tmp_path / "a.tif", noise(16, 32), {"Orientation": 6}), "b.mov", *SAME)
    assert video_frames(out)[0].rotation == -90  # FFmpeg counts anticlockwise.
    assert read_still(mapped(out, "c.tif", *SAME)[0])[1]["Orientation"] == 6


def test_a_movie_has_the_size_that_a_viewer_shows(tmp_path, mapped):
    windows = {"x": 2, "full_width": 64, "full_height": 48}
    for suffix, size in (("exr", (64, 48)), ("dpx", (32, 16))):
        out, _ = mapped(
            write_still(tmp_path / f"a.{suffix}", noise(16, 32), **windows), f"{suffix}.mkv", *SAME
        )
        pixels = next(open_clip(out).read()).pixels
        assert pixels.shape[1::-1] == size and pixels[:16, 2:32].any(axis=-1).all()


def test_a_sequence_without_a_rate_says_so_and_takes_one(tmp_path, mapped):
    frames = write_sequence(tmp_path, [1, 2], "tif", height=16, width=16)
    assert "assumed 24" in mapped(frames, "a.mov", *SAME)[1]
    assert open_clip(mapped(frames, "b.mov", *SAME, "--rate", "23.976")[0]).rate == Fraction(24000, 1001)


def test_a_timecode_that_jumps_is_told(tmp_path, mapped):
    for number, bits in enumerate((0x01000000, 0x02000000)):
        write_still(
            tmp_path / f"a.{number}.dpx", noise(16, 16), {"smpte:TimeCode": (oiio.TypeTimeCode, (bits, 0))}
        )
    assert "last frame says 02:00:00:00" in mapped(tmp_path / "a.#.dpx", "b.mov", *SAME)[1]


@pytest.mark.parametrize(("name", "tolerance"), [("b.mov", 65), ("b.mkv", 0)])
def test_alpha_goes_into_video_and_back(tmp_path, mapped, name, tolerance):
    pixels = noise(16, 16, 4)
    pixels[0, :2, 3] = 0, 65535
    out, _ = mapped(write_still(tmp_path / "a.png", pixels, {"oiio:UnassociatedAlpha": 1}), name, *SAME)
    alpha = next(open_clip(out).read()).pixels[..., 3].astype(int)
    assert np.abs(alpha - pixels[..., 3]).max() <= tolerance
    assert alpha[0, :2].tolist() == [0, 65535]


@pytest.mark.parametrize("codec", ["prores", "h264", "hevc", "ffv1"])
def test_an_odd_size_is_kept(tmp_path, mapped, codec):
    out, _ = mapped(
        write_video(tmp_path / "a.mkv", greys(2), "yuv420p", size=(67, 19)), "b.mkv", *SAME, "--codec", codec
    )
    assert [(frame.width, frame.height) for frame in video_frames(out)] == [(67, 19)] * 2


@pytest.mark.parametrize("count", [1, 2, 3])
def test_the_shortest_hevc_movies_have_true_decoding_times(tmp_path, mapped, count):
    source = write_video(tmp_path / "a.mkv", greys(count), size=(64, 16))
    with av.open(str(mapped(source, "b.mp4", *SAME, "--codec", "hevc")[0])) as movie:
        times = [(p.pts * p.time_base * 24, p.dts * p.time_base * 24) for p in movie.demux() if p.size]
    assert sorted(shown for shown, _ in times) == list(range(count))
    assert [decoded for _, decoded in times] == ([-2, -1, 0] if count == 3 else list(range(count)))


@pytest.mark.parametrize(("codec", "cause"), [("hevc", "at least 64x16"), ("prores-fast", "even width")])
def test_a_size_that_the_encoder_cannot_take_is_refused(tmp_path, cli, codec, cause):
    source = write_video(tmp_path / "a.mkv", greys(3), size=(47, 64))
    status, _, said = cli("map", source, tmp_path / "b.mov", *SAME, "--codec", codec)
    assert status == 2 and cause in said


def test_a_file_that_appears_during_a_render_stays(tmp_path):
    source, out = write_video(tmp_path / "a.mkv", greys(2), **BT709), tmp_path / "b.mov"
    with pytest.raises((regamut.InputError, regamut.JobError), match="overwrite"):
        regamut.map_file(
            source, out, target="rec709", method="clip", progress=lambda *_: out.write_bytes(b"x")
        )
    assert out.read_bytes() == b"x"


def test_motion_jpeg_is_full_range(tmp_path):
    path = write_video(tmp_path / "a.mov", [(0, 128, 128), (255, 128, 128)], "yuvj420p", "mjpeg")
    assert colours(path).tolist() == [[0, 0, 0], [1, 1, 1]]


@pytest.mark.parametrize("layout", ["bgra", "bgr0", "gray"])
def test_packed_rgb_and_grey_video(tmp_path, layout):
    path = write_video(tmp_path / "a.mkv", [(51,)], layout, color_range=2)
    assert colours(path)[0] == pytest.approx(0.2, abs=1e-5)


def test_a_space_without_video_codes_is_told_and_noted(tmp_path, mapped):
    out, said = mapped(
        write_video(tmp_path / "a.mkv", greys(1), **BT709), "b.mov", "--to", "p3-d65", "--method", "clip"
    )
    assert "no code for the curve" in said
    assert str(open_clip(out).source_space(None)[0]) == "p3-d65:gamma2.6"


@pytest.mark.parametrize("suffix", ["mov", "mkv"])
def test_a_truncated_video_is_refused(tmp_path, cli, suffix):
    source = write_video(tmp_path / f"a.{suffix}", greys(50))
    source.write_bytes(source.read_bytes()[: source.stat().st_size // 2])
    status, _, said = cli("map", source, tmp_path / "b.mov", *SAME)
    assert (status, list(tmp_path.iterdir())) == (2, [source])
    assert "cut short" in said


def test_a_damaged_frame_fails_alone_in_a_sequence_and_leaves_no_movie(tmp_path, cli):
    source = write_video(tmp_path / "a.mov", greys(4), "yuv422p10le", "prores_ks")
    pieces = source.read_bytes().split(b"icpf")
    source.write_bytes(b"icpf".join(pieces[:3]) + b"oops" + b"icpf".join(pieces[3:]))
    assert cli("map", source, tmp_path / "b.mov", *SAME)[0] == 2
    assert list(tmp_path.iterdir()) == [source]
    status, _, said = cli("map", source, tmp_path / "out/b.#.tif", *SAME)
    assert status == 1 and "frame 2 of" in said
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["b.0.tif", "b.1.tif", "b.3.tif"]
