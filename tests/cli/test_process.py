"""The command as a process of its own: what it needs at the start, and prints at the very end."""

import json
import os
import subprocess
import sys

import pytest

from regamut.media.still.writer import write_picture
from scenes import clouds

SPACES = "--from", "rec2020", "--to", "rec709"


@pytest.fixture
def command(tmp_path):
    write_picture(tmp_path / "in.tif", clouds(32, 16), "rec2020")

    def run(*words, **environment):
        done = subprocess.run(
            [sys.executable, "-m", "regamut", *words],
            cwd=tmp_path,
            env=os.environ | environment,
            capture_output=True,
            text=True,
        )
        return done.returncode, done.stderr.splitlines()

    return run


def test_an_error_is_all_that_is_printed(command):
    status, lines = command("map", "absent.tif", "out.tif", *SPACES)
    assert status == 2 and len(lines) == 1


@pytest.mark.parametrize("method", ["vision", "bbc"])
def test_nothing_follows_the_last_line_of_a_run(command, method):
    status, lines = command("map", "in.tif", "out.tif", *SPACES, "--method", method)
    assert status == 0 and lines[-1] == "Wrote out.tif"


@pytest.mark.skipif(sys.platform != "linux", reason="only on Linux does a variable move the cache")
def test_opencl_works_without_a_cache_folder_and_leaves_nothing(command, tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    impossible = tmp_path / "in.tif" / "cache"
    words = "map", "in.tif", "out.tif", *SPACES, "--method", "clip", "--device", "cpu"
    status, lines = command(*words, XDG_CACHE_HOME=str(impossible), TMPDIR=str(scratch))
    assert status == 0 and any(f"{impossible} cannot be written" in line for line in lines)
    assert not list(scratch.iterdir())


def test_buffered_output_and_the_status_reach_a_pipe(command, tmp_path):
    words = [sys.executable, "-m", "regamut", "check", "in.tif", *SPACES, "--json"]
    done = subprocess.run(words, cwd=tmp_path, env=os.environ | {"PYTHONUNBUFFERED": ""}, capture_output=True)
    assert done.returncode == 1 and json.loads(done.stdout)["frames"]
