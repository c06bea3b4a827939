"""Legal range in picture files, YCbCr in DPX, and 12-bit codes in 16-bit words."""

import json
import struct

import numpy as np
import pytest

from footage import SAME, noise, read_still, write_sequence, write_still

LEGAL = ("--from-range", "legal")


def write_codes(path, codes, bits, attributes=None):
    words = np.round(np.array(codes) / (2**bits - 1) * (255 if bits == 8 else 65535))
    return write_still(
        path, words.astype("u1" if bits == 8 else "u2"), {"oiio:BitsPerSample": bits} | (attributes or {})
    )


def codes_of(path, bits):
    return read_still(path)[0] >> (16 - bits if bits > 8 else 0)


def greys(*codes):
    return np.array(codes)[None, :, None].repeat(3, axis=2)


def reference_codes(path):
    return struct.unpack_from(">I4xI", path.read_bytes(), 784)


@pytest.fixture
def claiming(tmp_path):
    claim = {"dpx:LowData": 64, "dpx:HighData": 940, "oiio:Endian": "big"}
    return write_codes(tmp_path / "in.dpx", greys(64, 283, 940), 10, claim)


@pytest.mark.parametrize("device", ["reference", "cpu"])
@pytest.mark.parametrize("levels", ["full", "legal"])
@pytest.mark.parametrize(
    ("suffix", "bits"),
    [*((suffix, bits) for suffix in ("dpx", "tif") for bits in (8, 10, 12, 16)), ("png", 8), ("png", 16)],
)
def test_an_identity_run_returns_every_code(cli, tmp_path, suffix, bits, levels, device):
    low, high = (16 << bits - 8, 235 << bits - 8) if levels == "legal" else (0, 2**bits - 1)
    colour = np.resize(np.arange(low, high + 1), (2**bits // 64, 64, 3))
    codes = np.dstack([colour, np.resize(np.arange(2**bits), colour.shape[:2])])
    source = write_codes(
        tmp_path / f"in.{suffix}", codes, bits, {"oiio:UnassociatedAlpha": int(suffix != "dpx")}
    )
    flags = "--from-range", levels, "--to-range", levels, "--device", device
    out = tmp_path / f"out.{suffix}"
    assert cli("map", source, out, *SAME, *flags)[0] == 0
    np.testing.assert_array_equal(codes_of(out, bits), codes)


def test_a_header_that_claims_legal_range_is_doubted_and_kept(cli, claiming, tmp_path):
    status, _, said = cli("map", claiming, out := tmp_path / "out.dpx", *SAME)
    assert status == 0 and "warning" in said and "--from-range legal" in said
    assert (codes_of(out, 10) == greys(64, 283, 940)).all() and reference_codes(out) == (64, 940)
    _, _, said = cli("map", claiming, out, *SAME, "--from-range", "full", "--overwrite")
    assert "warning" not in said and reference_codes(out) != (64, 940)


def test_legal_range_is_expanded_for_another_format_and_kept_in_dpx(cli, claiming, tmp_path):
    cli("map", claiming, tmp_path / "out.tif", *SAME, *LEGAL)
    assert (codes_of(tmp_path / "out.tif", 16) == greys(0, 16384, 65535)).all()
    cli("map", claiming, tmp_path / "out.dpx", *SAME, *LEGAL, "--depth", 12)
    assert (codes_of(tmp_path / "out.dpx", 12) == greys(256, 1132, 3760)).all()
    assert reference_codes(tmp_path / "out.dpx") == (256, 3760)


@pytest.mark.parametrize("suffix", ["dpx", "tif", "png"])
def test_what_is_written_in_legal_range_is_read_back_so(cli, tmp_path, suffix):
    source, legal = write_still(tmp_path / "in.exr", greys(0, 0.25, 1).astype("f4")), tmp_path / f"a.{suffix}"
    space = "--from", "rec2020:pq", "--to", "rec2020:pq", *SAME[4:]
    cli("map", source, legal, *space, "--to-range", "legal")
    assert (codes_of(legal, 16) == greys(4096, 18112, 60160)).all()
    cli("map", legal, tmp_path / "back.tif", *space[2:])
    assert (codes_of(tmp_path / "back.tif", 16) == greys(0, 16384, 65535)).all()


def test_codes_beyond_legal_range_are_named(cli, tmp_path):
    source = write_codes(tmp_path / "in.dpx", greys(63, 500), 10)
    assert "below black (64)" in cli("map", source, tmp_path / "out.tif", *SAME, *LEGAL)[2]


def test_a_check_reads_the_range(cli, tmp_path):
    source = write_codes(tmp_path / "in.dpx", [[[64, 64, 200]]], 10)  # pure blue, or a paler one
    statuses = [cli("check", source, "--from", "rec2020", "--to", "rec709", *more)[0] for more in ((), LEGAL)]
    assert statuses == [0, 1]


def test_the_flags_reach_the_farm_and_the_key_of_resume(cli, tmp_path):
    words = write_sequence(tmp_path / "in", [1, 2]), tmp_path / "a.#.dpx", *SAME, "--resume"
    job = json.dumps(json.loads(cli("farm-job", *words, *LEGAL, "--to-range", "full")[1]))
    assert "--from-range" in job and "--to-range" in job
    assert cli("map", *words)[0] == 0
    for flags in (LEGAL, ("--to-range", "legal")):
        assert "other settings" in cli("map", *words, *flags)[2]


def test_resume_knows_that_from_sets_the_range_of_a_movie_under_a_lut(cli, tmp_path):
    movie, lut = tmp_path / "in.mov", tmp_path / "same.cube"
    assert cli("map", write_sequence(tmp_path / "in", [1]), movie, *SAME)[0] == 0
    lut.write_text("LUT_1D_SIZE 2\n0 0 0\n1 1 1\n")
    words = "map", movie, tmp_path / "a.#.dpx", "--lut", lut, "--resume"
    assert cli(*words)[0] == cli(*words, "--from", "rec709")[0] == 0
    status, _, said = cli(*words, "--from", "sgamut3-cine:slog3")
    assert status == 2 and "other settings" in said and "range" in said


@pytest.mark.parametrize(
    ("source", "output", "flags"),
    [
        ("exr", "tif", LEGAL),
        ("dpx", "tif", ("--from-matrix", "bt709")),
        ("dpx", "tif", ("--layer", "beauty")),
        ("dpx", "exr", ("--to-range", "legal")),
        ("dpx", "jpg", ("--to-range", "legal")),
        ("dpx", "tif", ("--to-range", "legal", "--depth", "float")),
    ],
)
def test_a_flag_that_cannot_apply_is_refused(cli, tmp_path, source, output, flags):
    picture = write_still(tmp_path / f"in.{source}", noise())
    status, _, said = cli("map", picture, tmp_path / f"out.{output}", *SAME, *flags)
    assert status == 2 and f"{flags[0]} does not go with" in said


@pytest.mark.parametrize(("descriptor", "pair"), [(102, [461, 376, 736] * 2), (100, [461, 376, 736, 376])])
@pytest.mark.parametrize(
    ("flags", "rgb"),
    [
        ((), (0.75, 0.25, 0.25)),
        (("--from-matrix", "bt601"), (0.707, 0.197, 0.255)),
        (("--from-range", "full"), (0.712, 0.274, 0.275)),
    ],
)
def test_ycbcr_in_dpx(cli, tmp_path, descriptor, pair, flags, rgb):
    source = write_codes(tmp_path / "in.dpx", np.resize(pair, (2, len(pair), 3)), 10, {"oiio:Endian": "big"})
    data = bytearray(source.read_bytes())
    struct.pack_into(">I", data, 772, 6)
    data[800:803] = descriptor, 6, 6
    source.write_bytes(data)
    assert cli("map", source, tmp_path / "out.tif", *SAME, *flags)[0] == 0
    np.testing.assert_allclose(
        read_still(tmp_path / "out.tif")[0] / 65535, np.resize(rgb, (2, 6, 3)), atol=1e-3
    )


@pytest.mark.parametrize("depth", [12, 16])
def test_12_bit_codes_at_the_top_of_16_bit_words(cli, tmp_path, depth):
    words = np.arange(0, 65536, 16).reshape(64, 64, 1).repeat(3, axis=2)
    cli("map", write_codes(tmp_path / "in.tif", words, 16), tmp_path / "out.tif", *SAME, "--depth", depth)
    np.testing.assert_array_equal(codes_of(tmp_path / "out.tif", depth), words >> 16 - depth)
