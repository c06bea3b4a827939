import struct
import subprocess
import sys

import av
import numpy as np
import OpenImageIO as oiio
import pytest
from PIL import Image, ImageOps

import regamut
from footage import SAME, WIDEN, noise, read_still, spec_for, video_frames, write_still
from regamut.media.still.writer import write_picture

SUFFIXES = ["exr", "dpx", "tif", "png", "jpg"]
TIMECODE = {"smpte:TimeCode": (oiio.TypeTimeCode, (0x01234567, 0))}  # 01:23:45;27


@pytest.fixture
def mapped(cli, tmp_path):
    """Maps a file, and returns the output's pixels and header, and what was said."""

    def run(source, suffix, *words):
        status, _, said = cli("map", source, tmp_path / f"out.{suffix}", "--overwrite", *(words or SAME))
        assert status == 0, said
        return *read_still(tmp_path / f"out.{suffix}"), said

    return run


@pytest.mark.parametrize(
    ("suffix", "dtype", "bits"),
    [
        *(("dpx", "uint16", bits) for bits in (10, 12, 16)),
        *(("tif", "uint16", bits) for bits in (10, 12, 16)),
        *((suffix, "uint8", 8) for suffix in ("dpx", "tif", "png")),
        ("png", "uint16", 16),
        ("exr", "float16", 16),
        *((suffix, "float32", 32) for suffix in ("exr", "tif", "dpx")),
    ],
)
def test_an_unchanged_space_keeps_depth_and_every_code(tmp_path, mapped, suffix, dtype, bits):
    ramp = np.linspace(0, 1, 4096 * 3).reshape(64, 64, 3)
    pixels = (ramp * np.iinfo(dtype).max if dtype[0] == "u" else ramp).astype(dtype)
    before, spec = read_still(write_still(tmp_path / f"in.{suffix}", pixels, {"oiio:BitsPerSample": bits}))
    after, new_spec, _ = mapped(tmp_path / f"in.{suffix}", suffix)
    assert (new_spec.format, new_spec.get("oiio:BitsPerSample")) == (
        spec.format,
        spec.get("oiio:BitsPerSample"),
    )
    np.testing.assert_allclose(after, before, rtol=0, atol=1e-6)


@pytest.mark.parametrize("suffix", ["dpx", "tif"])
@pytest.mark.parametrize("bits", [10, 12])
def test_fewer_bits_are_rounded_to_the_nearest_code(tmp_path, mapped, suffix, bits):
    codes = np.arange(65536, dtype=np.uint16).reshape(256, 256, 1).repeat(3, axis=2)
    after, _, _ = mapped(write_still(tmp_path / "in.tif", codes), suffix, *SAME, "--depth", bits)
    assert np.abs((after >> 16 - bits) - codes / 65535 * (2**bits - 1)).max() <= 0.5 + 2.0 ** (bits - 16)


@pytest.mark.parametrize("channels", [3, 4])
def test_a_float_dpx_holds_every_value_in_either_byte_order(tmp_path, mapped, channels):
    pixels = np.random.default_rng(0).uniform(0.1, 0.9, (5, 7, channels)).astype("f4")
    pixels[..., 3:] = 1
    made = write_still(tmp_path / "in.exr", pixels)
    little = write_still(tmp_path / "little.dpx", pixels, {"oiio:Endian": "little"})
    linear = "--from", "rec709:linear", "--to", "rec709:linear", "--method", "clip"
    for source, order in ((made, ">"), (tmp_path / "again.dpx", ">"), (little, "<")):
        after, _, _ = mapped(source, "dpx", *linear)
        written = (tmp_path / "out.dpx").read_bytes()
        (tmp_path / "again.dpx").write_bytes(written)
        start, size = struct.unpack_from(order + "I8xI", written, 4)
        stored = np.frombuffer(written, order + "f4", offset=start).reshape(pixels.shape)
        assert size == len(written)
        np.testing.assert_allclose([stored, after], [pixels, pixels], rtol=0, atol=1e-6)


@pytest.mark.parametrize("endian", ["big", "little"])
@pytest.mark.parametrize("bits", [10, 12])
def test_dpx_rows_of_any_width_reach_a_second_reader(tmp_path, mapped, bits, endian):
    for width in range(5, 10):
        codes = (np.arange(4 * width * 3).reshape(4, width, 3) * 9).astype(np.uint16)
        source = write_still(
            tmp_path / "in.dpx", codes << 16 - bits, {"oiio:BitsPerSample": bits, "oiio:Endian": endian}
        )
        mapped(source, "dpx")
        assert (video_frames(tmp_path / "out.dpx")[0].to_ndarray(channel_last=True) == codes).all()
        assert (read_still(tmp_path / "out.dpx")[0] >> 16 - bits == codes).all()
        written = (tmp_path / "out.dpx").read_bytes()
        assert int.from_bytes(written[16:20], endian) == len(written)


@pytest.mark.parametrize("code", range(4))
def test_a_dpx_keeps_its_orientation_and_its_film_and_television_fields(tmp_path, mapped, code):
    source = write_still(
        tmp_path / "in.dpx", noise(), {**TIMECODE, "Copyright": "Ours", "dpx:SlateInfo": "12A"}
    )
    header = bytearray(source.read_bytes())
    struct.pack_into("<H", header, 768, code)
    struct.pack_into("<4H", header, 1620, 1, 2, 3, 4)  # the borders, which OpenImageIO drops
    source.write_bytes(header)
    _, spec, said = mapped(source, "dpx", *WIDEN)
    written = (tmp_path / "out.dpx").read_bytes()
    assert (written[768:770], written[1408:1948]) == (header[768:770], header[1408:1948])
    assert written[36:44] == b"out.dpx\0"
    assert spec["Copyright"] == "Ours"
    assert "warning" not in said
    assert mapped(source, "exr")[1]["dpx/SlateInfo"] == "12A"


def test_dpx_text_that_is_no_utf_8_stops_nothing(tmp_path, mapped, cli):
    source = write_still(
        tmp_path / "in.dpx", noise(), {"dpx:SlateInfo": "12A", "Software": "Lab", "Copyright": "Ours"}
    )
    source.write_bytes(
        source.read_bytes()
        .replace(b"12A", b"\xff\xfe1")
        .replace(b"Lab", b"L\xe4b")
        .replace(b"Ours", b"\xa9urs")
    )
    for suffix in (*SUFFIXES, "mkv"):
        assert cli("map", source, tmp_path / f"out.{suffix}", *SAME)[0] == 0
    assert b"\xa9urs" in (tmp_path / "out.dpx").read_bytes()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow only Unicode names")
def test_a_path_that_is_no_utf_8_is_refused(tmp_path, cli):
    good, bad = write_still(tmp_path / "a.dpx", noise()), tmp_path / "l\udce4t.dpx"
    bad.write_bytes(good.read_bytes())
    for source, out in ((bad, tmp_path / "b.dpx"), (good, bad.with_suffix(".tif"))):
        status, _, said = cli("map", source, out, *SAME)
        assert status == 2 and "not valid UTF-8" in said and not out.exists()


def test_a_drop_frame_timecode_goes_into_every_format_that_can_hold_it(tmp_path, mapped, cli):
    source = write_still(tmp_path / "in.dpx", noise(16, 16), TIMECODE)
    for suffix in ("dpx", "exr"):
        assert mapped(source, suffix)[1]["smpte:TimeCode"][0] == 0x01234567
    assert mapped(source, "png")[1]["timecode"] == "01:23:45;27"
    assert "leaves out the metadata timecode" in mapped(source, "tif")[2]
    assert cli("map", source, tmp_path / "out.mov", *SAME)[0] == 0
    with av.open(tmp_path / "out.mov") as movie:
        assert movie.streams.data[0].metadata["timecode"] == "01:23:45;27"


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_pixel_aspect_orientation_and_words_are_kept(tmp_path, mapped, suffix):
    attributes = {
        "PixelAspectRatio": 2.0,
        "Orientation": 3,
        "Copyright": "Ours",
        "ImageDescription": "Take 3",
    }
    _, spec, said = mapped(write_still(tmp_path / "in.tif", noise(dtype="uint8"), attributes), suffix, *WIDEN)
    assert {name: spec.get(name) for name in attributes} == attributes, said
    assert "space rec2020" in spec["Software"]


@pytest.mark.parametrize("orientation", [5, 6, 7, 8])
def test_a_turned_picture_is_set_upright_for_dpx(tmp_path, mapped, orientation):
    source = write_still(tmp_path / "in.tif", noise(), {"Orientation": orientation})
    after, spec, said = mapped(source, "dpx")
    with Image.open(
        write_still(tmp_path / "places.png", np.arange(96, dtype="u1").reshape(8, 12, 1))
    ) as places:
        places.getexif()[0x112] = orientation
        order = np.asarray(ImageOps.exif_transpose(places))
    assert (after == noise().reshape(-1, 3)[order]).all()
    assert spec["Orientation"] == 1 and "turned" in said


def test_nothing_of_the_old_colour_or_storage_is_left(tmp_path, mapped):
    write_picture(tmp_path / "in.png", noise(), "rec2020:pq")
    words = ("--to", "srgb", "--method", "clip")
    for suffix in ("png", "exr"):
        assert not [
            a.name for a in mapped(tmp_path / "in.png", suffix, *words)[1].extra_attribs if "IC" in a.name
        ]
    stale = {
        "colorInteropID": "lin_ap0_scene",
        "adoptedNeutral": ("float2", (0.32, 0.34)),
        "compression": "dwaa",
    }
    spec = mapped(write_still(tmp_path / "in.exr", noise(dtype="float16"), stale), "exr", *words)[1]
    assert [spec.get(name) for name in stale] == ["lin_rec709_scene", None, "zip"]
    ten_bits = write_still(tmp_path / "in.dpx", noise(), {"oiio:BitsPerSample": 10})
    assert mapped(ten_bits, "dpx", *SAME, "--depth", 16)[1]["oiio:BitsPerSample"] == 16
    assert mapped(ten_bits, "tif")[1]["oiio:BitsPerSample"] == 16


def test_straight_alpha_is_never_multiplied(tmp_path, mapped):
    pixels = np.array([[[255, 255, 255, 128], [200, 100, 50, 0]]], np.uint8)
    source = write_still(tmp_path / "in.png", pixels, {"oiio:UnassociatedAlpha": 1})
    for suffix in ("png", "tif", "dpx"):
        assert (mapped(source, suffix)[0] == pixels).all()
    assert read_still(tmp_path / "out.tif")[1]["oiio:UnassociatedAlpha"]


def test_a_glow_without_alpha_keeps_its_colour(tmp_path, mapped):
    pixels = np.array([[[0.5, 0.2, 0.1, 0]]], np.float16)
    assert (mapped(write_still(tmp_path / "in.exr", pixels), "exr")[0] == pixels).all()


def test_alpha_changes_kind_with_the_format(tmp_path, mapped):
    half_white = write_still(tmp_path / "in.exr", np.full((1, 1, 4), 0.5, np.float32))
    assert mapped(half_white, "png")[0].ravel().tolist() == [65535, 65535, 65535, 32768]
    assert mapped(tmp_path / "out.png", "exr")[0] == pytest.approx(0.5, abs=1e-4)
    assert "leaves out the channels A" in mapped(half_white, "jpg")[2]


def test_windows_are_kept_or_the_picture_is_framed(tmp_path, mapped):
    pixels = noise(4, 6, dtype="float32")
    source = write_still(tmp_path / "in.exr", pixels, x=-2, y=3, full_width=10, full_height=9)
    after, spec, _ = mapped(source, "exr")
    assert (spec.x, spec.y, spec.width, spec.full_width, spec.full_height) == (-2, 3, 6, 10, 9)
    framed, _, said = mapped(source, "tif", "--from", "rec709", "--to", "rec709:linear", "--method", "clip")
    expected = np.zeros((9, 10, 3))
    expected[3:7, :4] = after[:, 2:]
    assert framed == pytest.approx(expected, abs=1e-6)
    assert "display window" in said


def test_other_channels_keep_their_type_and_values(tmp_path, mapped):
    pixels = noise(channels=9, dtype="float16").astype(np.float32)
    pixels[..., 4], pixels[..., 8] = 1e6 / 3, 12345 / 2**32
    names = ("R", "G", "B", "A", "Z", "N.R", "N.G", "N.B", "id")
    formats = tuple(oiio.TypeDesc(name) for name in ["half"] * 4 + ["float"] + ["half"] * 3 + ["uint"])
    before, spec = read_still(
        write_still(tmp_path / "in.exr", pixels, channelnames=names, channelformats=formats)
    )
    after, new_spec, said = mapped(tmp_path / "in.exr", "exr", *WIDEN)
    assert (new_spec.channelnames, new_spec.channelformats) == (spec.channelnames, spec.channelformats)
    assert (after[..., 3:] == before[..., 3:]).all()
    assert (after[..., :3] != before[..., :3]).any()
    assert "the layer N is not the main picture" in said


def test_both_eyes_are_mapped_and_data_parts_are_copied(tmp_path, mapped):
    eye, depth = noise(dtype="float16"), noise(channels=1, dtype="float32") * 1e7
    parts = [
        (depth, spec_for(depth, {"name": "depth"}, channelnames=("Z",))),
        *((eye, spec_for(eye, {"name": view, "view": view})) for view in ("left", "right")),
    ]
    file, name = oiio.ImageOutput.create("exr"), str(tmp_path / "in.exr")
    file.open(name, tuple(spec for _, spec in parts))
    for number, (pixels, spec) in enumerate(parts):
        assert (not number or file.open(name, spec, "AppendSubimage")) and file.write_image(pixels)
    file.close()
    assert (mapped(name, "exr", *WIDEN)[0] == depth).all()
    expected = regamut.map_image(eye, "rec709:linear", "rec2020:linear", method="clip", device="reference")
    for part in (1, 2):
        assert (read_still(tmp_path / "out.exr", part)[0] == expected).all()
    assert "2 further parts" in mapped(name, "png", *WIDEN)[2]


def test_every_page_of_a_tiff_is_mapped(tmp_path, mapped):
    pages = noise(), noise(4, 6, 5, seed=1)
    file, name = oiio.ImageOutput.create("tif"), str(tmp_path / "in.tif")
    for pixels, mode in zip(pages, ("Create", "AppendSubimage"), strict=True):
        assert file.open(name, spec_for(pixels, {"oiio:UnassociatedAlpha": 0}), mode) and file.write_image(
            pixels
        )
    file.close()
    mapped(name, "tif", *WIDEN)
    for number, pixels in enumerate(pages):
        after = read_still(tmp_path / "out.tif", number)[0]
        assert (after[..., :3] != pixels[..., :3]).mean() > 0.9 and (after[..., 3:] == pixels[..., 3:]).all()


def test_grey_with_alpha_becomes_rgba(tmp_path, mapped):
    pixels = noise(channels=2, dtype="uint8")
    source = write_still(tmp_path / "in.png", pixels, {"oiio:UnassociatedAlpha": 1}, alpha_channel=1)
    assert (mapped(source, "png", *WIDEN)[0] == pixels[..., [0, 0, 0, 1]]).all()


def test_bad_pixels_are_counted_and_spoil_no_other(tmp_path, mapped):
    clean = noise(dtype="float16")
    clean[1, :2] = (0, 0, 0), (65504, 65504, 65504)
    bad = clean.copy()
    bad[0, :4] = (np.nan, 0, 0), (np.inf, 0, 0), (-0.01, -0.01, -0.01), (1, -1, 0)
    expected, _, _ = mapped(write_still(tmp_path / "clean.exr", clean), "exr", *WIDEN)
    after, _, said = mapped(write_still(tmp_path / "bad.exr", bad), "exr", *WIDEN)
    assert "2 NaN or infinite and 2 negative" in said
    assert np.isfinite(after).all() and (after[1:] == expected[1:]).all()


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.995])
def test_a_truncated_file_is_refused(tmp_path, cli, suffix, share):
    source = write_still(tmp_path / f"in.{suffix}", noise(64, 64))
    source.write_bytes(source.read_bytes()[: int(source.stat().st_size * share)])
    status, _, said = cli("map", source, tmp_path / "out.tif", *SAME)
    assert (status, list(tmp_path.iterdir())) == (2, [source])
    assert f"regamut: {source} is " in said


def test_an_oversized_picture_is_refused(tmp_path, cli):
    status, _, said = cli(
        "map", write_still(tmp_path / "in.png", noise(1, 16385)), tmp_path / "out.png", *SAME
    )
    assert status == 2 and "1 to 16384" in said


@pytest.mark.parametrize("side", [16384, 2_000_000])
def test_a_header_that_claims_a_vast_picture_is_refused(tmp_path, cli, side):
    source = write_still(tmp_path / "in.dpx", noise())
    header = bytearray(source.read_bytes())
    struct.pack_into("<II", header, 772, side, side)
    source.write_bytes(header)
    status, _, said = cli("map", source, tmp_path / "out.dpx", *SAME)
    assert status == 2
    assert str(source) in said


_FILL_THE_DISK = """
import os, resource, sys
from pathlib import Path
import numpy as np
from regamut import JobError
from regamut.media.still.writer import write_picture
pixels = np.random.default_rng(0).integers(0, 65535, (64, 64, 3), np.uint16)
for suffix in sys.argv[2:]:
    path = Path(sys.argv[1], "a." + suffix)
    write_picture(path, pixels, "rec709")
    size = path.stat().st_size
    path.unlink()
    for room in (0, 100, size // 2, size - 2000, size - 100, size - 1):
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, -1))
        try:
            write_picture(path, pixels, "rec709")
        except JobError as error:
            assert "File too large" in str(error), error
        resource.setrlimit(resource.RLIMIT_FSIZE, (-1, -1))
        assert not os.listdir(sys.argv[1]), (suffix, size, room)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
def test_a_disk_that_fills_at_any_byte_leaves_no_file(tmp_path):
    run = subprocess.run(
        [sys.executable, "-c", _FILL_THE_DISK, tmp_path, *SUFFIXES], capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
