"""Every picture and video of the test data is mapped, or refused with the cause."""

import av
import numpy as np
import pytest

import regamut
from footage import SAME, read_still, sound_packets, video_frames
from regamut.jobs.render.transform import FrameTransform
from regamut.media.opening import open_clip

REFUSED = {
    "Rec709_YC.exr": "luminance and chroma",
    "WideFloatRange.exr": "only the channels G",
    "flower-separated-contig-08.tif": "CMYK",
}
KEPT = (
    "smpte:TimeCode",
    "smpte:KeyCode",
    "PixelAspectRatio",
    "Orientation",
    "Copyright",
    "oiio:BitsPerSample",
    "oiio:subimages",
)


@pytest.fixture
def untouched_colours(monkeypatch):
    """For tests of what surrounds the pixels, on pictures too large to map quickly."""

    def copy(self, frame, shot, out, **options):
        out[...] = frame

    monkeypatch.setattr("regamut.transform.Transform.apply", copy)


@pytest.mark.usefixtures("untouched_colours")
@pytest.mark.parametrize("folder", ["dpx", "exr", "jpeg", "png", "tiff"])
def test_every_picture_comes_through_whole(data, tmp_path, cli, folder):
    for source in sorted((data / "formats" / folder).rglob("*.*")):
        status, _, said = cli("map", source, out := tmp_path / source.name, *SAME)
        if source.name in REFUSED:
            assert status == 2 and REFUSED[source.name] in said and not out.exists()
            continue
        assert status == 0, said
        (before, spec), (after, new_spec) = read_still(source), read_still(out)
        assert (new_spec.format, new_spec.roi_full.xend, new_spec.x, new_spec.y) == (
            spec.format,
            spec.roi_full.xend,
            spec.x,
            spec.y,
        )
        if "FFmpeg" not in source.name:  # Its pixels lie where the timecode would be.
            assert all(new_spec.get(name) == spec[name] for name in KEPT if name in spec), source
        if folder == "dpx":  # FFmpeg is the second reader.
            before, after = (
                np.atleast_3d(video_frames(p)[0].to_ndarray(channel_last=True)) for p in (source, out)
            )
        error = np.nan_to_num(after).astype(float) - np.nan_to_num(before)
        allowed = 1 if folder == "jpeg" else 256 if "contig-32" in source.name else 0
        assert np.abs(error).mean() <= allowed, source


@pytest.mark.usefixtures("untouched_colours")
def test_every_part_and_level_comes_through(data, tmp_path, cli):
    for name, places in (
        ("multipart.0001", [(part, 0) for part in range(10)]),
        ("ColorCodedLevels", [(0, 1), (0, 9)]),
    ):
        source, out = data / f"formats/exr/{name}.exr", tmp_path / f"{name}.exr"
        assert cli("map", source, out, *SAME)[0] == 0
        for place in places:
            (before, spec), (after, new_spec) = read_still(source, *place), read_still(out, *place)
            assert (new_spec.roi, new_spec.channelnames, new_spec.get("view")) == (
                spec.roi,
                spec.channelnames,
                spec.get("view"),
            )
            assert np.array_equal(after, before, equal_nan=True)


def test_both_eyes_of_the_stereo_files_are_pictures(data):
    assert [len(layers) for layers in open_clip(data / "formats/exr/multipart.0001.exr").header.layers] == [
        1,
        0,
        0,
        0,
        1,
        0,
        0,
        0,
        0,
        0,
    ]
    assert open_clip(data / "formats/exr/singlepart.0001.exr").header.layers == [
        [(0, 1, 2, 3), (13, 14, 15, 16)]
    ]


def test_xyz_without_adaptation_matches_its_bt709_twin(data, tmp_path, cli):
    out = tmp_path / "a.exr"
    assert (
        cli(
            "map",
            data / "formats/exr/XYZ.exr",
            out,
            "--to",
            "rec709",
            "--no-adapt",
            "--method",
            "clip",
            "--to-peak",
            10000,
        )[0]
        == 0
    )
    pixels, spec = read_still(out)
    assert np.abs(pixels.astype(float) - read_still(data / "formats/exr/Rec709.exr")[0]).mean() < 2e-4
    assert spec["chromaticities"] == pytest.approx((0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329))


def test_glows_and_bad_pixels(data, tmp_path, cli):
    words = ("--from", "rec709", "--to", "rec2020", "--method", "clip")
    said = cli("map", data / "formats/exr/BrightRingsNanInf.exr", tmp_path / "a.exr", *words)[2]
    assert "12 NaN or infinite" in said and np.isfinite(read_still(tmp_path / "a.exr")[0]).all()
    cli("map", data / "formats/exr/CandleGlass.exr", tmp_path / "b.exr", *words)
    before, after = read_still(data / "formats/exr/CandleGlass.exr")[0], read_still(tmp_path / "b.exr")[0]
    glow = (before[..., 3] == 0) & (before[..., :3].min(axis=-1) >= 0) & (before.max(axis=-1) > 1e-6)
    assert glow.sum() > 600_000 and (after[glow][:, :3] > 0).any(axis=-1).all()


def test_real_timecodes(data, tmp_path, cli):
    for suffix in ("dpx", "exr", "mov"):
        out = tmp_path / f"a.{suffix}"
        assert cli("map", data / "formats/dpx/RGB_10_FilledA_LE__image090003.dpx", out, *SAME)[0] == 0
        assert open_clip(out).timecode(0) == "01:23:45;27"
        out = tmp_path / f"b.{suffix}"
        assert cli("map", data / "formats/dpx/Y_16_Packed_BE__FFmpeg_gray16be.dpx", out, *SAME)[0] == 0
        assert open_clip(out).timecode(0) is None


@pytest.fixture
def blank_frames(monkeypatch):
    """For tests of timing and sound: every frame is decoded and encoded, but as a flat picture."""

    def flat(pixels, layout, coding):
        frame = av.VideoFrame(pixels.shape[1], pixels.shape[0], layout)
        for plane in frame.planes:
            np.frombuffer(plane, "u1")[:] = 1
        return frame

    monkeypatch.setattr(
        "regamut.media.video.ycbcr.to_rgb", lambda frame, _: np.empty((frame.height, frame.width, 3), "u2")
    )
    monkeypatch.setattr("regamut.media.video.ycbcr.from_rgb", flat)
    monkeypatch.setattr(
        FrameTransform, "recolour", lambda self, picture, *_: (picture, regamut.PixelFaults())
    )


@pytest.mark.usefixtures("blank_frames")
@pytest.mark.parametrize(
    ("name", "count", "told"),
    [
        ("clips/flower.mp4", 150, "H.264"),
        ("clips/bbb_cut.mp4", 120, "assumed BT.709"),
        ("formats/video/hlg10-color-test.mp4", 9, "HEVC, 10-bit"),
        ("formats/video/dolbyVision-hdr.MOV", 4, "leaves out the Dolby Vision"),
    ],
)
def test_every_frame_its_time_the_rotation_and_the_sound_are_kept(data, tmp_path, cli, name, count, told):
    status, _, said = cli("map", data / name, out := tmp_path / "a.mp4", *SAME)
    assert status == 0 and told in said
    before, after = (
        [(f.pts * f.time_base, f.rotation) for f in video_frames(path)] for path in (data / name, out)
    )
    assert after == before and len(after) == count
    assert open_clip(out).pixel_aspect == open_clip(data / name).pixel_aspect
    if "bbb" not in name:
        assert sound_packets(out) == sound_packets(data / name)


@pytest.mark.usefixtures("blank_frames")
def test_vorbis_into_a_mov_is_converted_and_told(data, tmp_path, cli):
    status, _, said = cli(
        "map", data / "clips/tears_of_steel.webm", out := tmp_path / "a.mov", *SAME, "--frames", "1000-1023"
    )
    assert status == 0 and "vorbis sound" in said
    with av.open(out) as movie:
        assert sum(frame.samples for frame in movie.decode(audio=0)) == pytest.approx(44100, abs=1024)
