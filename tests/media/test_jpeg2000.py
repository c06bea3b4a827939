"""The intact files are FFmpeg's, so that no library reads back its own."""

import av
import numpy as np
import pytest

from footage import SAME, noise, read_still, write_still
from regamut.media.opening import open_clip

CODES = np.stack([np.roll(np.arange(4096), 1000 * shift) for shift in range(3)], -1).reshape(64, 64, 3)


def write_jpeg2000(path, layout="gbrp12le", profile=None):
    codec = av.CodecContext.create("jpeg2000", "w")
    codec.width, codec.height, codec.pix_fmt, codec.time_base = 64, 64, layout, 1
    codec.options = {"pred": "1", "format": "jp2" if path.suffix == ".jp2" else "j2k"}
    frame = av.VideoFrame(64, 64, layout)
    for plane, channel in zip(frame.planes, (1, 2, 0), strict=True):
        np.frombuffer(plane, "u2").reshape(64, -1)[:, : plane.width] = CODES[:, : plane.width, channel]
    data = bytearray(b"".join(map(bytes, codec.encode(frame))))
    if profile:
        data[data.index(b"\xff\x4f\xff\x51") + 7] = profile
    path.write_bytes(data)
    return path


@pytest.mark.parametrize("output", ["dpx", "tif"])
@pytest.mark.parametrize("suffix", ["j2c", "jp2"])
def test_every_12_bit_code_arrives(cli, tmp_path, suffix, output):
    for number in (1, 2):
        write_jpeg2000(tmp_path / f"a_{number:06}.{suffix}")
    status, _, said = cli("map", tmp_path / f"a_######.{suffix}", tmp_path / f"b.#.{output}", *SAME)
    assert status == 0 and "warning" not in said, said
    np.testing.assert_array_equal(read_still(tmp_path / f"b.2.{output}")[0] >> 4, CODES)


@pytest.mark.parametrize(("profile", "space"), [(None, "None"), (3, "dcdm:gamma2.6"), (4, "dcdm:gamma2.6")])
def test_a_cinema_profile_means_xyz_codes_as_they_are(tmp_path, profile, space):
    clip = open_clip(write_jpeg2000(tmp_path / "a.j2c", profile=profile))
    assert str(clip.stated.space) == space
    np.testing.assert_array_equal(next(clip.read()).pixels >> 4, CODES)


def test_a_high_throughput_file_that_is_cut_short_is_refused(cli, tmp_path):
    """OpenImageIO writes this kind, and its decoder makes up what is missing."""
    path = write_still(tmp_path / "a.j2c", noise(64, 64))
    whole = path.read_bytes()
    for tenths in range(1, 10):
        path.write_bytes(whole[: len(whole) * tenths // 10])
        assert "cut short" in cli("map", path, tmp_path / "b.tif", *SAME)[2]


@pytest.mark.parametrize("suffix", ["j2c", "jp2"])
def test_what_cannot_be_read_right_is_refused(cli, tmp_path, suffix):
    path = write_jpeg2000(tmp_path / f"a.{suffix}", "yuv422p12le")
    assert "holds YCbCr" in cli("map", path, tmp_path / "b.tif", *SAME)[2]
    whole = write_jpeg2000(path).read_bytes()
    for size in (3, 30, 100, len(whole) // 2, len(whole) - 20):
        path.write_bytes(whole[:size])
        status, _, said = cli("map", path, tmp_path / "b.tif", *SAME)
        assert status == 2 and "cut short" in said, size
