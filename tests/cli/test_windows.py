"""What every command owes a user of Windows. Most of it holds elsewhere too, and is tested there as well."""

import os
import subprocess
import sys

import pytest

from regamut.files.windows import allow_long_paths
from regamut.media.still.writer import write_picture
from scenes import clouds

WINDOWS = sys.platform == "win32"
windows_only = pytest.mark.skipif(not WINDOWS, reason="concerns Windows alone")
QUICK = "--from", "rec2020", "--to", "rec709", "--method", "clip", "--device", "reference"
# The command, which gets a signal just as it has written a picture under its temporary name.
SIGNALLED = """\
import os, signal, sys
from regamut.cli.main import command

number = getattr(signal, sys.argv.pop(1))
signal.signal(signal.SIGINT, signal.default_int_handler)  # A test run in the background ignores it.
os.link = lambda *_: signal.raise_signal(number)
sys.exit(command())
"""


@pytest.fixture
def still(tmp_path):
    write_picture(tmp_path / "in.tif", clouds(32, 16), "rec2020")
    return tmp_path / "in.tif"


def run(*words):
    plain = {
        name: value for name, value in os.environ.items() if name not in ("PYTHONUTF8", "PYTHONIOENCODING")
    }
    done = subprocess.run([sys.executable, *words], env=plain, capture_output=True)
    return done.returncode, done.stderr.decode("utf-8")


@pytest.mark.parametrize("suffix", ["tif", "exr", "png", "dpx", "jpg", "mov"])
def test_long_paths_with_spaces_and_other_scripts(cli, still, tmp_path, suffix):
    folder = tmp_path.joinpath(*["Ελληνικά и 色, with spaces & more " * 2 + "é"] * 4)
    there, back = (
        folder / f"étape 色.{suffix}",
        folder / ("retour 色.mov" if suffix == "mov" else "retour 色.tif"),
    )
    assert len(str(folder)) > 260
    allow_long_paths()  # as the command does in a process of its own
    still = (
        still.rename(still.with_name("in.0001.tif")).with_name("in.####.tif") if suffix == "mov" else still
    )
    for source, target in (still, there), (there, back):
        status, _, notes = cli("map", source, target, *QUICK)
        assert status == 0, notes
    assert sorted(folder.iterdir()) == [back, there]


@windows_only
def test_piped_messages_are_utf_8(still):
    status, notes = run("-m", "regamut", "map", still, still.with_name("é 色.tif"), *QUICK)
    assert (status, notes.splitlines()[-1]) == (0, f"Wrote {still.with_name('é 色.tif')}")


@pytest.mark.parametrize("name", ["SIGINT", pytest.param("SIGBREAK", marks=windows_only)])
def test_ctrl_c_and_ctrl_break_leave_no_partial_file(still, name):
    status, notes = run("-c", SIGNALLED, name, "map", still, still.with_name("out.tif"), *QUICK)
    assert (status, notes.splitlines()[-1]) == (130, "regamut: interrupted")
    assert list(still.parent.iterdir()) == [still]


@windows_only
def test_an_output_that_a_viewer_holds_is_left_and_the_result_kept(cli, still):
    wanted, output = still.with_name("wanted.tif"), still.with_name("out.tif")
    cli("map", still, wanted, *QUICK)
    output.write_text("the old picture")
    for kept in "out (new).tif", "out (new 2).tif":
        with output.open():
            status, _, notes = cli("map", still, output, *QUICK, "--overwrite")
        assert (status, "open in another program" in notes, f"the result is in {kept}" in notes) == (
            1,
            True,
            True,
        )
        assert still.with_name(kept).stat().st_size == wanted.stat().st_size
    assert (output.read_text(), len(list(still.parent.iterdir()))) == ("the old picture", 5)


@windows_only
def test_an_output_that_is_held_for_a_moment_is_replaced(cli, still, monkeypatch):
    output = still.with_name("out.tif")
    output.write_text("the old picture")
    with output.open() as viewer:
        monkeypatch.setattr("regamut.files.windows.time.sleep", lambda _: viewer.close())
        assert cli("map", still, output, *QUICK, "--overwrite")[0] == 0
    assert output.read_bytes()[:2] == b"II"
