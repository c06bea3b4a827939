"""`regamut plugin`, the bundle that it writes, and the diagnosis."""

import os
import plistlib
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from node.rig import WINDOWS, refusal, rendered, scene, workers_of
from regamut import JobError
from regamut.files.windows import allow_long_paths
from regamut.node import bundle as bundles
from regamut.node import swapping
from regamut.node.bundle import BUNDLE, binary_in
from regamut.node.diagnosis import diagnose_node


@pytest.fixture(autouse=True)
def standard_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(bundles, "STANDARD_FOLDER", tmp_path / "standard")
    monkeypatch.delenv("OFX_PLUGIN_PATH", raising=False)
    return tmp_path / "standard"


def test_install_diagnose_and_uninstall(cli, standard_folder):
    assert (diagnose_node().installed, diagnose_node().ok) == (False, False)
    umask = os.umask(0o077)
    try:
        status, _, notes = cli("plugin", "install")
    finally:
        os.umask(umask)
    bundle = standard_folder / BUNDLE
    assert (status, notes.splitlines()[0]) == (0, f"Installed {bundle}")
    assert all(path.stat().st_mode & 0o004 for path in (standard_folder, *standard_folder.rglob("*")))
    assert (
        plistlib.loads((bundle / "Contents/Info.plist").read_bytes())["CFBundleExecutable"] == "Regamut.ofx"
    )

    found = diagnose_node()
    assert (found.installed, found.ok, found.bundle) == (True, True, bundle), found.reason
    (standard_folder / "Other.ofx.bundle").mkdir()
    assert cli("plugin", "uninstall") == (0, "", f"Removed {bundle}\n")
    assert [path.name for path in standard_folder.iterdir()] == ["Other.ofx.bundle"]
    assert "not installed" in cli("plugin", "uninstall")[2]


def test_a_folder_of_ones_own(cli, tmp_path, monkeypatch):
    own = tmp_path / "own"
    assert f"only if OFX_PLUGIN_PATH includes {own}" in cli("plugin", "install", "--dir", own)[2]
    between = ":" if sys.platform == "linux" else ";"
    monkeypatch.setenv("OFX_PLUGIN_PATH", f"{tmp_path / 'other'}{between}{own}")
    assert "OFX_PLUGIN_PATH" not in cli("plugin", "install", "--dir", own)[2]
    assert f"may find {own / BUNDLE} first" in cli("plugin", "install")[2]
    assert cli("plugin", "uninstall", "--dir", own)[0] == 0
    assert not list(own.iterdir())


def test_a_folder_that_may_not_be_changed(cli, standard_folder, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError

    monkeypatch.setattr(Path, "mkdir", refuse)
    status, _, notes = cli("plugin", "install")
    assert status == 1
    assert f"you may not change {standard_folder}; run the command " in notes
    assert ("Run as administrator" if WINDOWS else "with sudo") in notes


def test_installing_again_does_not_disturb_a_running_application(rig):
    host = rig.start()
    rendered(host, scene())
    worker = workers_of(host)
    bundles.install(rig.bundle.parent)
    rendered(host, scene())
    assert workers_of(host) == worker


@pytest.fixture
def loaded_on_windows(rig, monkeypatch):
    """Windows moves no folder that holds a loaded library, though Wine does. Add other names that stick."""
    rename, stuck = Path.rename, {BUNDLE}

    def move(path, target):
        if path.name in stuck and rig.bundle in (path, *path.parents):
            raise PermissionError
        return rename(path, target)

    monkeypatch.setattr(swapping, "_WINDOWS", True)
    monkeypatch.setattr(Path, "rename", move)
    return stuck


def contents(folder):
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_a_loaded_bundle_is_replaced_and_removed_file_by_file(rig, loaded_on_windows, tmp_path):
    host = rig.start()
    (rig.script.parent / "python").mkdir()
    (rig.script.parent / "python" / "of the download").touch()
    bundles.install(rig.bundle.parent, "cpu")
    assert contents(rig.bundle) == contents(bundles.install(tmp_path / "fresh", "cpu"))
    bundles.uninstall(rig.bundle)
    assert not rig.bundle.exists()
    host.close()
    bundles.install(rig.bundle.parent)
    assert list(rig.bundle.parent.iterdir()) == [rig.bundle]


def test_a_bundle_that_cannot_be_replaced_is_left_as_it_was(rig, loaded_on_windows):
    loaded_on_windows.add("worker.py")
    before = contents(rig.bundle.parent)
    with pytest.raises(JobError, match="close the applications"):
        bundles.install(rig.bundle.parent, "cpu")
    assert contents(rig.bundle.parent) == before


@pytest.mark.parametrize("action", ["install", "uninstall"])
def test_a_downloads_python_does_not_remove_itself(cli, rig, monkeypatch, action):
    monkeypatch.setattr(sys, "prefix", str(rig.script.with_name("python")))
    status, _, notes = cli("plugin", action, "--dir", rig.bundle.parent)
    assert (status, "runs from" in notes, rig.script.exists()) == (2, True, True)


def give_own_python(rig):
    """One that borrows this Python's library and packages."""
    python = rig.script.with_name("python")
    if WINDOWS:
        python.mkdir()
        for pattern in (
            "python.exe",
            "python3*.dll",
            "vcruntime*.dll",
            "ucrtbase.dll",
            "zlib.dll",
            "Library/bin/ffi*",
        ):
            for file in Path(sys.base_prefix).glob(pattern):
                shutil.copy(file, python)
        (python / "pyvenv.cfg").write_text(f"home = {sys.base_prefix}\n", "utf-8")
    else:
        (python / "bin").mkdir(parents=True)
        (python / "bin" / "python3").symlink_to(sys.executable)
    bundles.lay_out(rig.bundle, bundles.built_file("Regamut.ofx"), binary_in(rig.bundle).parent.name)
    borrow = f"import site\nfor folder in {sys.path!a}: site.addsitedir(folder)\n"
    rig.script.write_text(borrow + rig.script.read_text())


@pytest.mark.parametrize(
    "folder", ["moved 色 & (more) %PATH%", "/".join(["long " * 15 + "é"] * 4)], ids=["odd", "long"]
)
def test_a_bundle_with_its_own_python_runs_wherever_it_is_moved(rig, tmp_path, folder):
    allow_long_paths()  # for this test's own files
    give_own_python(rig)
    (tmp_path / folder).mkdir(parents=True)
    rig.bundle = rig.bundle.rename(tmp_path / folder / BUNDLE)
    before = contents(rig.bundle)
    host = rig.start({"REGAMUT_DEVICE": "reference"})
    host.set(method="clip")
    rendered(host, scene())
    python = Path(re.search(" on (.+), for process", rig.log.read_text("utf-8"))[1])
    assert python.parents[0 if WINDOWS else 1].samefile(rig.bundle / "Contents/Resources/python")
    assert contents(rig.bundle) == before


def test_a_bundle_with_its_own_python_names_no_command_that_its_user_lacks(rig):
    give_own_python(rig)
    rig.script.write_text("import gone")
    assert "while starting; run its self-test" in refusal(rig.start())
    assert diagnose_node(rig.bundle.parent).reason.endswith("No module named 'gone'; install the node again")


def test_packages_on_the_installers_python_path_reach_the_worker(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "stüdio's"))
    monkeypatch.syspath_prepend(tmp_path / "stüdio's")
    script = bundles.script_in(bundles.install(tmp_path)).read_text("utf-8")
    assert ascii(str(tmp_path / "stüdio's")) in script


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda rig: binary_in(rig.bundle).write_text("rubbish"), "Regamut.ofx: "),
        (
            lambda rig: rig.script.write_text(f"#!{sys.executable}.moved\n", "utf-8"),
            f"cannot run {sys.executable}.moved",
        ),
        (
            lambda rig: rig.script.write_text(f"#!{sys.executable}\nimport gone", "utf-8"),
            "No module named 'gone'",
        ),
        (lambda rig: rig.sabotage("tiles[1][...] *= 0.9"), "away from this regamut"),
    ],
    ids=["binary", "moved", "broken", "wrong"],
)
def test_the_diagnosis_says_what_is_wrong(rig, damage, words):
    damage(rig)
    found = diagnose_node(rig.bundle.parent)
    assert (found.installed, found.ok) == (True, False)
    assert words in found.reason
    assert "regamut plugin install" in found.reason
    assert "doctor" not in found.reason


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("readelf"), reason="needs readelf")
def test_the_binary_exports_two_functions_and_needs_only_the_c_library(rig):
    def read(option):
        return subprocess.check_output(["readelf", "--wide", option, binary_in(rig.bundle)], text=True)

    exported = re.findall(r"(?:GLOBAL|WEAK|UNIQUE) +DEFAULT +\d+ (\S+)", read("--dyn-syms"))
    assert sorted(exported) == ["OfxGetNumberOfPlugins", "OfxGetPlugin"]
    needed = re.findall(r"Shared library: \[(.+?)[.-]", read("--dynamic"))
    assert {"libc"} <= set(needed) <= {"libc", "libm", "libdl", "libpthread", "ld"}
