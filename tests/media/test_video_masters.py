"""Cinema and IMF masters, and those that cannot be read."""

import av
import numpy as np
import pytest

from footage import BT709, BT2100, SAME, add_atom, greys, overwrite_after, read_still, write_video
from movies import IDENTITY, colours, ycbcr_codes
from regamut.media.opening import open_clip

LOSSLESS = {"pred": "1", "format": "j2k"}
DOLBY_VISION_5, DOLBY_VISION_8 = b"\1\0\x0a\x1d\x00" + bytes(19), b"\1\0\x10\x1d\x10" + bytes(19)


def jpeg2000(path, planes, layout, **tags):
    return write_video(path, [planes], layout, "jpeg2000", (64, 64), options=LOSSLESS, **tags)


def every_code(bits):
    """Red, green and blue."""
    codes = np.arange(4096).reshape(64, 64) % 2**bits
    return np.array([codes, codes.T, codes[::-1]])


def codes_of(path, bits):
    return np.moveaxis(read_still(path)[0] >> (16 - bits), -1, 0)


@pytest.mark.parametrize("bits", [10, 12])
def test_rgb_jpeg_2000_keeps_every_code_and_its_depth(tmp_path, mapped, bits):
    rgb = every_code(bits)
    source = jpeg2000(tmp_path / "a.mxf", rgb[[1, 2, 0]], f"gbrp{bits}le", colorspace=0, color_range=2)
    out, _ = mapped(source, "b.dpx", *SAME, "--depth", bits)
    assert open_clip(source).depth.bits == bits
    assert np.array_equal(codes_of(out, bits), rgb)


def test_a_cinema_profile_is_xyz_and_keeps_every_code(tmp_path, mapped):
    xyz = every_code(12)
    source = jpeg2000(tmp_path / "a.mxf", xyz[[1, 2, 0]], "gbrp12le", colorspace=0)
    overwrite_after(source, b"\xff\x4f\xff\x51", 2, b"\0\3")  # Rsiz: 2K digital cinema
    assert np.array_equal(np.moveaxis(next(open_clip(source).read()).pixels >> 4, -1, 0), xyz)
    assert "Source space dcdm" in mapped(source, "b.tif", "--to", "p3-dci", *IDENTITY)[1]


@pytest.mark.parametrize(("layout", "bits"), [("yuv444p12le", 12), ("yuv444p", 8), ("yuv422p10le", 10)])
def test_ycbcr_jpeg_2000_is_not_taken_for_rgb(tmp_path, layout, bits):
    source = jpeg2000(tmp_path / "a.mxf", ycbcr_codes((0.8, 0.3, 0.2), bits=bits), layout, **BT2100)
    assert colours(source)[0] == pytest.approx((0.8, 0.3, 0.2), abs=1.5 / 2**bits)


def assert_refused(cli, source, cause):
    for words in (("map", source, source.with_name("b.tif"), *SAME), ("check", source, "--to", "rec709")):
        status, _, said = cli(*words)
        assert status == 2 and cause in said


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("0d010301020c0100", "0d010301020b0100"),  # the container's label
        ("0d01030115010800", "0d010301027e0100"),  # the picture's key
    ],
)
def test_an_encrypted_mxf_is_refused(tmp_path, cli, old, new):
    source = jpeg2000(tmp_path / "a.mxf", (0, 0, 0), "gbrp12le")
    source.write_bytes(source.read_bytes().replace(bytes.fromhex(old), bytes.fromhex(new)))
    assert_refused(cli, source, "is encrypted")


def hevc(path):
    return write_video(
        path, greys(3), "yuv420p", "libx265", (64, 64), options={"x265-params": "log-level=none"}, **BT709
    )


@pytest.mark.parametrize("suffix", ["mp4", "mkv"])
def test_dolby_vision_profile_5_is_refused(tmp_path, cli, suffix):
    source = add_atom(hevc(tmp_path / "a.mov"), b"dvcC", DOLBY_VISION_5)
    with (
        av.open(source) as old,
        av.open(tmp_path / f"a.{suffix}", "w", options={"strict": "unofficial"}) as new,
    ):
        stream = new.add_stream_from_template(old.streams.video[0])
        for packet in filter(lambda packet: packet.size, old.demux()):
            packet.stream = stream
            new.mux(packet)
    assert_refused(cli, tmp_path / f"a.{suffix}", "Dolby Vision profile 5")


def test_dolby_vision_with_a_compatible_base_layer_is_read(tmp_path, mapped):
    said = mapped(add_atom(hevc(tmp_path / "a.mov"), b"dvvC", DOLBY_VISION_8), "b.mov", *SAME)[1]
    assert "leaves out the Dolby Vision" in said
