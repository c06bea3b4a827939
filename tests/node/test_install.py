"""`regamut plugin`, the bundle that it writes, and the diagnosis."""

import os
import plistlib
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from node.rig import rendered, scene, workers_of
from regamut.node import bundle as bundles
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
    monkeypatch.setenv("OFX_PLUGIN_PATH", str(own))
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
    assert f"you may not change {standard_folder}; run the command with sudo" in notes


def test_installing_again_does_not_disturb_a_running_application(rig):
    host = rig.start()
    rendered(host, scene())
    worker = workers_of(host)
    bundles.install(rig.bundle.parent)
    rendered(host, scene())
    assert workers_of(host) == worker


def test_packages_on_the_installers_python_path_reach_the_worker(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "stüdio's"))
    monkeypatch.syspath_prepend(tmp_path / "stüdio's")
    script = bundles.script_in(bundles.install(tmp_path)).read_text()
    assert ascii(str(tmp_path / "stüdio's")) in script


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda rig: binary_in(rig.bundle).write_text("rubbish"), "Regamut.ofx: "),
        (lambda rig: rig.script.write_text("#!/moved/python\n"), "cannot run /moved/python"),
        (lambda rig: rig.script.write_text(f"#!{sys.executable}\nimport gone"), "No module named 'gone'"),
        (lambda rig: rig.sabotage("tiles[1][...] *= 0.9"), "away from this regamut"),
    ],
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
