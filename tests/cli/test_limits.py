"""What is beyond a limit is refused before it is allocated: each command here has little memory to spare."""

import json
import os
import struct
import subprocess
import sys
import zlib

import pytest

from footage import SAME, greys, noise, write_sequence, write_still, write_video

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limit on address space")

SPARE_BYTES = 128 << 20
# The libraries are loaded before the cap is set, because their address space differs between machines.
CAPPED = """
import contextlib, io, json, resource, sys
from pathlib import Path
import regamut.jobs.render.movie, regamut.luts.formats.reading, regamut.shots.cut_list.otio
from regamut.cli.main import main
results = {}
for name, words in json.load(sys.stdin).items():
    size = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    hard = resource.getrlimit(resource.RLIMIT_AS)[1]
    resource.setrlimit(resource.RLIMIT_AS, (size + int(sys.argv[1]), hard))
    with contextlib.redirect_stderr(io.StringIO()) as said:
        results[name] = main(words), said.getvalue()
print(json.dumps(results))
"""


def patch(path, mark, skip, layout, *values):
    data = bytearray(path.read_bytes())
    struct.pack_into(layout, data, data.index(mark) + skip, *values)
    path.write_bytes(data)


def claim_size(path, side):
    """Make the header of a small file claim a square of this side."""
    match path.suffix:
        case ".dpx":
            patch(path, b"XPDS", 772, "<II", side, side)
        case ".exr":
            patch(path, b"dataWindow", 29, "<ii", side - 1, side - 1)
        case ".jpg":
            patch(path, b"\xff\xc0", 5, ">HH", side, side)
        case ".png":
            patch(path, b"IHDR", 4, ">II", side, side)
            patch(path, b"IHDR", 17, ">I", zlib.crc32(path.read_bytes()[12:29]))
        case ".tif":
            for tag in (256, 257, 278):  # width, height and rows in a strip
                patch(path, struct.pack("<HHI", tag, 3, 1), 2, "<HII", 4, 1, side)
        case ".mov":
            patch(path, b"stsd", 44, ">HH", side, side)
            patch(path, b"icpf", 12, ">HH", side, side)
        case ".y4m":
            path.write_bytes(path.read_bytes().replace(b"W32 H16", b"W%d H%d" % (side, side)))
    os.truncate(path, 16 << 20)  # Else the readers already see that the pixels cannot be there.
    return path


def small_file(path):
    if path.suffix == ".mov":
        return write_video(path, greys(1), "yuv422p10le", "prores_ks")
    if path.suffix == ".y4m":
        return write_video(path, greys(1), codec="rawvideo")
    return write_still(path, noise())


def text_file(path, text, size=None):
    path.write_text(text)
    if size:
        os.truncate(path, size)  # A hole takes no room on the disk.
    return path


def run_capped(commands):
    """The exit status and the last line of each command."""
    words = json.dumps(commands, default=str)
    run = subprocess.run(
        [sys.executable, "-c", CAPPED, str(SPARE_BYTES)], input=words, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    return {name: (status, said.splitlines()[-1]) for name, (status, said) in json.loads(run.stdout).items()}


def test_vast_pictures_and_videos(tmp_path):
    def command(suffix, side):
        source = claim_size(small_file(tmp_path / f"{side}.{suffix}"), side)
        return ["map", source, tmp_path / "out/a.tif", *SAME]

    suffixes = ("dpx", "exr", "jpg", "png", "tif", "mov", "y4m")
    commands = {f"{side}.{suffix}": command(suffix, side) for suffix in suffixes for side in (16385, 65000)}
    results = run_capped(commands | {"allowed": command("tif", 16384)})
    for name in commands:
        status, said = results[name]
        assert status == 2 and name in said and ("1 to 16384" in said or "too large" in said), said
    # This shows that the cap would have caught an allocation.
    assert results["allowed"][0] == 1 and "out of memory" in results["allowed"][1]
    assert not (tmp_path / "out").exists()


def test_absurd_frame_ranges_and_text_files(tmp_path):
    sequence, video = write_sequence(tmp_path, [1, 2]), small_file(tmp_path / "a.mov")
    cases = [
        ("--frames", "1-9999999999", "limit is 1,000,000"),
        ("--frames", "1-600000,700000-1300000", "limit is 1,000,000"),
        ("--frames", "1-1000000", "lacks frame"),
        ("--frames", "1-999999x2", "lacks frame"),
        ("--shots", text_file(tmp_path / "a.edl", "TITLE: a\n", 1 << 31), "limit of 16 MiB"),
        ("--shots", text_file(tmp_path / "a.otio", '{"a":' * 10**6), "more than 64 deep"),
        ("--analysis", text_file(tmp_path / "a.json", "{", 1 << 31), "limit of 16 MiB"),
        ("--analysis", text_file(tmp_path / "b.json", "[" * 10**6), "more than 64 deep"),
        ("--lut", text_file(tmp_path / "a.cube", "LUT_3D_SIZE 2\n", 1 << 31), "limit of 640 MiB"),
        ("--lut", text_file(tmp_path / "b.cube", "LUT_3D_SIZE 2000\n"), "2 to 256 points"),
        ("--lut", text_file(tmp_path / "c.cube", "LUT_3D_SIZE 256\n0 0 0\n"), "ends after 1 of"),
        ("--lut", text_file(tmp_path / "a.clf", "<ProcessList>" + "<Info>" * 10**6), "more than 64 deep"),
    ]
    commands, causes = {}, {}
    for source in (sequence, video):
        for flag, value, cause in cases:
            name, spaces = f"{source.name} {value}", () if flag == "--lut" else SAME
            commands[name] = ["map", source, tmp_path / "out/a.####.dpx", *spaces, flag, value]
            causes[name] = cause
    for name, (status, said) in run_capped(commands).items():
        assert status == 2 and causes[name] in said, (name, said)
    assert not (tmp_path / "out").exists()
