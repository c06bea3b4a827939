import hashlib
import json
import os
import subprocess
import sys
import threading

import numpy as np
import pytest

import regamut
from footage import SAME, WIDEN, noise, read_still, sequence_pixels, write_sequence, write_still
from regamut.cli.commands import COMMANDS
from regamut.media.formats import DEPTHS
from regamut.media.opening import open_clip
from regamut.media.pipeline import process_frames
from regamut.media.still.writer import write_picture
from swatches import write_swatches

NARROW = ("--from", "rec2020", "--to", "rec709")
HALVE = "LUT_3D_SIZE 2\n" + "".join(f"{r} {g / 2} {b / 4}\n" for b in (0, 1) for g in (0, 1) for r in (0, 1))


@pytest.fixture
def shot(tmp_path):
    return write_sequence(tmp_path / "in", range(1001, 1007), attributes={"oiio:BitsPerSample": 10})


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out" / "new.####.dpx"


def test_map_file_gives_what_map_image_gives(tmp_path):
    pixels, lines, steps = noise(32, 48), [], []
    write_picture(tmp_path / "a.tif", pixels, "rec2020")
    report = regamut.map_file(
        tmp_path / "a.tif",
        tmp_path / "new folder/b.png",
        target="rec709",
        strength=0.5,
        log=lines.append,
        progress=lambda *step: steps.append(step),
    )
    assert (
        read_still(tmp_path / "new folder/b.png")[0]
        == regamut.map_image(pixels, "rec2020", "rec709", strength=0.5)
    ).all()
    assert (report.rendered, report.kept, list(report.notes), steps) == (1, 0, lines, [(0, 1), (1, 1)])
    assert "rec2020:gamma2.4, which" in lines[0]


def test_what_is_lost_is_a_warning_in_python(tmp_path):
    write_picture(tmp_path / "a.png", noise(channels=4, dtype="uint8"), "srgb")
    with pytest.warns(regamut.RegamutWarning, match="leaves out the channels A"):
        regamut.map_file(tmp_path / "a.png", tmp_path / "b.jpg", target="srgb")


def test_a_lut_takes_a_source_space(cli, shot, out, tmp_path):
    (lut := tmp_path / "halve.cube").write_text(HALVE)
    assert cli("map", shot, out, "--lut", lut, "--from", "no such")[0] == 2
    assert cli("map", shot, out, "--lut", lut, "--from", "rec2020", "--to", "rec709")[0] == 0
    wanted = read_still(shot.parent / "shot.1001.dpx")[0] * [1, 0.5, 0.25]
    np.testing.assert_allclose(read_still(out.parent / "new.1001.dpx")[0], wanted, atol=40)


def test_the_target_may_have_a_studios_name(cli, shot, out, tmp_path, monkeypatch):
    import PyOpenColorIO as ocio

    config = ocio.Config.CreateFromBuiltinConfig("cg-config-latest")
    space = config.getColorSpace("ACEScg")
    space.addAlias("house working")
    config.addColorSpace(space)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "house.ocio").write_text(config.serialize(), encoding="utf-8")
    words = shot, out, *SAME, "--to", "house working", "--ocio", "house.ocio"
    assert json.dumps(str(tmp_path / "house.ocio")) in cli("farm-job", *words)[1]
    assert cli("map", *words)[0] == 0
    assert str(open_clip(out).stated.space) == "acescg:linear"


def test_frames_keep_their_numbers(cli, shot, tmp_path):
    assert cli("map", shot, tmp_path / "out/é 'x'.%06d.exr", *SAME, "--frames", "1002-1006x2")[0] == 0
    assert sorted(sequence_pixels(tmp_path / "out")) == [
        f"é 'x'.00{number}.exr" for number in (1002, 1004, 1006)
    ]


def test_a_gap_is_named_before_any_work(cli, tmp_path, out):
    shot = write_sequence(tmp_path / "in", [1001, 1002, 1004])
    for words in ((), ("--frames", "1001-1004")):
        status, _, said = cli("map", shot, out, *SAME, *words)
        assert status == 2 and "lacks frame 1003" in said and not out.parent.exists()


def test_a_frame_of_another_size_is_named_before_any_work(cli, shot, out):
    write_still(shot.with_name("shot.1005.dpx"), noise(9, 12))
    status, _, said = cli("map", shot, out, *SAME)
    assert status == 2 and "shot.1005.dpx is 12x9" in said and not out.parent.exists()


def test_a_frame_of_another_space_is_named_before_any_work(cli, tmp_path, out):
    for number, space in enumerate(("rec709", "rec2020")):
        write_picture(tmp_path / f"a.{number}.exr", noise(), space)
    status, _, said = cli("map", tmp_path / "a.#.exr", out, "--to", "rec709")
    assert status == 2 and "a.1.exr does not state rec709" in said


def test_data_windows_may_vary_inside_one_display_window(cli, tmp_path):
    for number in (1, 2):
        write_still(
            tmp_path / f"a.{number}.exr",
            noise(4, 4 + number, dtype="float16"),
            x=number,
            full_width=16,
            full_height=16,
        )
    assert cli("map", tmp_path / "a.#.exr", tmp_path / "b.#.exr", *NARROW, "--shots", "whole")[0] == 0
    assert [read_still(tmp_path / f"b.{number}.exr")[1].width for number in (1, 2)] == [5, 6]
    assert cli("map", tmp_path / "a.#.exr", tmp_path / "b.mov", *NARROW)[0] == 0


@pytest.mark.parametrize("words", [(), ("--shots", "whole"), ("--shots", "auto")])
@pytest.mark.parametrize(("number", "size"), [(1001, 100), (1003, 8300)])
def test_a_bad_frame_is_named_and_the_others_are_rendered(cli, shot, out, words, number, size):
    os.truncate(shot.with_name(f"shot.{number}.dpx"), size)
    status, _, said = cli("map", shot, out, *NARROW, *words)
    assert status == 1 and f"shot.{number}.dpx is cut short" in said and f"frame {number} failed" in said
    assert len(list(out.parent.iterdir())) == 5


def test_outputs_are_replaced_only_on_request_and_inputs_never(cli, shot, out, tmp_path):
    assert cli("map", shot, out, *SAME)[0] == 0
    assert "add --resume" in cli("map", shot, out, *SAME)[2]
    assert cli("map", shot, out, *WIDEN, "--overwrite")[0] == 0
    if sys.platform == "win32":  # Links need a privilege there, but capitals give a folder a second name.
        alias = shot.parent.with_name(shot.parent.name.upper())
    else:
        (alias := tmp_path / "link").symlink_to(shot.parent)
    for same in (shot, alias / "shot.%04d.dpx"):
        assert "inputs are never replaced" in cli("map", shot, same, *SAME, "--overwrite")[2]


@pytest.mark.parametrize("name", ["a.####.dpx", "deeper/a.mov"])
def test_a_file_in_place_of_the_output_s_folder_is_named(cli, shot, tmp_path, name):
    (tmp_path / "notes").write_text("keep")
    status, _, said = cli("map", shot, tmp_path / "notes" / name, *SAME)
    assert status == 2 and "notes is a file" in said


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have Unicode names in every locale")
def test_accents_in_paths_need_no_utf_8_locale(tmp_path):
    """Farms often run their tasks with no locale."""
    shot, out = write_sequence(tmp_path / "bobine é", [1, 2]), tmp_path / "sortie à"
    (lut := tmp_path / "été.cube").write_text(HALVE)
    plain = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    for source, name in ((shot, "ö.mov"), (out / "ö.mov", "ü.#.exr"), (out / "ü.#.exr", "ä.#.dpx")):
        words = ["map", source, out / name, "--lut", lut]
        run = subprocess.run([sys.executable, "-m", "regamut", *words], env=plain, capture_output=True)
        assert run.returncode == 0, run.stderr
    assert {path.name for path in out.iterdir()} == {"ö.mov", "ü.0.exr", "ü.1.exr", "ä.0.dpx", "ä.1.dpx"}


def test_a_lut_stands_in_for_the_method(cli, tmp_path):
    (tmp_path / "a.cube").write_text(HALVE)
    write_picture(source := tmp_path / "a.png", pixels := noise(), "srgb")
    assert cli("map", source, tmp_path / "b.png", "--lut", tmp_path / "a.cube")[0] == 0
    assert read_still(tmp_path / "b.png")[0] == pytest.approx(pixels * [1, 0.5, 0.25], abs=0.51)
    assert open_clip(tmp_path / "b.png").stated.space is None
    assert cli("map", source, tmp_path / "c.png", "--lut", tmp_path / "a.cube", "--to", "p3-d65")[0] == 0
    assert str(open_clip(tmp_path / "c.png").stated.space) == "p3-d65:gamma2.6"


def test_resume_notices_that_a_lut_has_changed(cli, shot, out, tmp_path):
    (lut := tmp_path / "a.cube").write_text(HALVE)
    assert cli("map", shot, out, "--lut", lut)[0] == cli("map", shot, out, "--lut", lut, "--resume")[0] == 0
    lut.write_text(HALVE.replace("0.25", "0.3"))
    assert "other settings" in cli("map", shot, out, "--lut", lut, "--resume")[2]


@pytest.mark.parametrize(
    ("name", "words", "cause"),
    [
        ("a.####.dpx", ("--from", "rec709"), "--to"),
        ("a.####.dpx", ("--to", "rec709"), "does not state"),
        ("a.####.bmp", SAME, "cannot tell the format"),
        ("a.dpx", SAME, "cannot hold 6 frames"),
        ("a.####.png", (*SAME, "--depth", "10"), "choose 8, 16"),
        ("a.####.png", (*SAME, "--codec", "h264"), "--codec does not go with"),
        ("a.####.png", (*SAME, "--frames", "0-9999999999"), "limit"),
        ("a.####.png", ("--lut", "a.cube", "--strength", "0"), "--strength does not go with --lut"),
        ("a.####.png", (*SAME, "--shots", "auto", "--analysis", "a.json"), "--shots does not go with"),
        ("a.####.png", (*SAME, "--scheduler", "tpc://127.0.0.1:1"), "cannot read the address"),
        ("a.####.png", (*SAME, "--scheduler", "127.0.0.1"), "cannot read the address"),
        ("a.webm", SAME, "does not write .webm"),
        ("a.mp4", (*SAME, "--codec", "prores"), "cannot hold prores"),
        ("a.mov", (*SAME, "--codec", "divx"), "unknown codec"),
        ("a.mov", (*SAME, "--codec", "dnxhr"), "at least 256x120"),
        ("a.mov", (*SAME, "--rate", "1/0"), "frame rate"),
        ("a.mov", (*SAME, "--resume"), "--resume does not go with"),
        ("a.mov", (*SAME, "--frames", "1001,1003"), "no gaps"),
    ],
)
def test_bad_usage_is_refused_and_leaves_nothing(cli, shot, out, name, words, cause):
    status, _, said = cli("map", shot, out.with_name(name), *words)
    assert status == 2 and cause in said and not out.parent.exists()


def test_few_frames_are_ever_in_flight(tmp_path):
    clip, started, lock = open_clip(write_sequence(tmp_path, [1])), [], threading.Lock()

    def work(number, load):
        with lock:
            started.append(number)
        return number

    for expected, number in enumerate(process_frames(clip, range(500), work)):
        assert number == expected and len(started) <= number + 33


def test_a_still_needs_no_slow_import(tmp_path):
    write_picture(tmp_path / "a.png", noise(), "rec2020")
    script = (
        "import sys; from regamut.cli.main import main; assert not main(sys.argv[1:]); print(*sys.modules)"
    )
    words = ["map", tmp_path / "a.png", tmp_path / "b.tif", "--to", "rec709"]
    run = subprocess.run([sys.executable, "-c", script, *words], capture_output=True, text=True, check=True)
    slow = {
        "av",
        "colour",
        "rich",
        "matplotlib",
        "PyOpenColorIO",
        "fileseq",
        "opentimelineio",
        "jinja2",
        "dask",
    }
    if "on reference" not in run.stderr:  # Without OpenCL, SciPy does the filtering.
        slow.add("scipy")
    assert not slow & set(run.stdout.split())


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_needs_no_numpy(command):
    script = (
        "import atexit, sys; from regamut.cli.main import main; "
        "atexit.register(lambda: print(*sys.modules)); main(sys.argv[1:])"
    )
    words = [sys.executable, "-c", script, *command.split(), "--help"]
    shown = subprocess.run(words, capture_output=True, text=True, check=True).stdout.split()
    assert "regamut.errors" in shown and "numpy" not in shown


class TestResume:
    def test_only_what_is_missing_or_torn_is_rendered(self, cli, shot, out):
        cli("map", shot, out, *NARROW)
        whole = sequence_pixels(out.parent)
        out.with_name("new.1002.dpx").unlink()
        os.truncate(out.with_name("new.1004.dpx"), 8300)
        kept = out.with_name("new.1001.dpx").stat().st_ino
        status, _, said = cli("map", shot, out, "--from", "BT.2020", "--to", "709:gamma2.4", "--resume")
        assert status == 0 and "Keeping 4 frames" in said
        assert sequence_pixels(out.parent) == whole and out.with_name("new.1001.dpx").stat().st_ino == kept

    @pytest.mark.parametrize("suffix", ["exr", "dpx", "tif", "png", "jpg"])
    def test_every_format_holds_the_record(self, cli, shot, out, suffix):
        out = out.with_suffix(f".{suffix}")
        cli("map", shot, out, *NARROW, "--frames", "1001-1002")
        assert "Keeping 2 frames" in cli("map", shot, out, *NARROW, "--resume")[2]

    @pytest.mark.parametrize(
        "change", [("--strength", "0.5"), ("--depth", "16"), ("--shots", "whole"), ("--to", "p3-d65")]
    )
    @pytest.mark.parametrize("frames", ["1001-1006", "1005-1006"])
    def test_other_settings_are_not_mixed_in(self, cli, shot, out, change, frames):
        cli("map", shot, out, *NARROW, "--frames", "1001-1003")
        status, _, said = cli("map", shot, out, *NARROW, *change, "--frames", frames, "--resume")
        assert status == 2 and "other settings" in said and len(list(out.parent.iterdir())) == 3

    def test_a_changed_input_is_refused_or_with_overwrite_redone(self, cli, shot, out):
        cli("map", shot, out, *NARROW)
        write_still(shot.with_name("shot.1003.dpx"), noise(seed=7), {"oiio:BitsPerSample": 10})
        assert "new.1003.dpx was made from another input" in cli("map", shot, out, *NARROW, "--resume")[2]
        assert "Keeping 5 frames" in cli("map", shot, out, *NARROW, "--resume", "--overwrite")[2]

    def test_a_foreign_frame_is_refused(self, cli, shot, out):
        write_still(out.with_name("new.1002.dpx"), np.zeros((8, 12, 3), np.uint16))
        assert "was not made by" in cli("map", shot, out, *NARROW, "--resume")[2]


@pytest.mark.parametrize(("depth", "released_key_holds"), [("16", True), ("float", False)])
def test_the_first_releases_float_dpx_is_not_resumed(tmp_path, depth, released_key_holds):
    """It wrote noise."""
    source, out = write_swatches(tmp_path / "in.png"), tmp_path / "out.dpx"
    regamut.map_file(source, out, target="rec709", method="clip", depth=depth)
    options = regamut.Mapper("rec2020", "rec709", method="clip").options
    hashed = json.dumps(["0.1.0", options, str(DEPTHS[depth]), False], sort_keys=True).encode()
    key = hashlib.blake2s(hashed, digest_size=5).hexdigest()
    assert (f"[1:{key}:".encode() in out.read_bytes()) == released_key_holds
