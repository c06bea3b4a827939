"""The download's installer, on a bundle of three files. packaging/check_*.py try the real downloads."""

import errno
import importlib.util
import os
import shutil
import sys
from pathlib import Path

import pytest

BUNDLE = "Regamut.ofx.bundle"
posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no modes, and no sudo")


@pytest.fixture
def installer(tmp_path, monkeypatch):
    resources = tmp_path / "download" / BUNDLE / "Contents" / "Resources"
    resources.mkdir(parents=True)
    shutil.copy(Path(__file__).parents[2] / "packaging" / "shipped" / "installer.py", resources)
    for name, mode in (("program", 0o500), ("text", 0o400)):
        (resources / name).write_text("new")
        (resources / name).chmod(mode)
    spec = importlib.util.spec_from_file_location("installer", resources / "installer.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    monkeypatch.delenv("OFX_PLUGIN_PATH", raising=False)
    return module


@pytest.fixture
def run(installer, monkeypatch, capsys):
    def run(*words):
        monkeypatch.setattr(sys, "argv", ["installer.py", *map(str, words)])
        return installer.main(), capsys.readouterr().out

    return run


@pytest.fixture
def plugins(tmp_path):
    """With an older node in it."""
    folder = tmp_path / "plug-ins é"
    (folder / BUNDLE).mkdir(parents=True)
    (folder / BUNDLE / "old").write_text("old")
    return folder


def files_in(folder):
    return {path.name for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc"}


def fail_with(number):
    def fail(*_, **__):
        raise OSError(number, os.strerror(number))

    return fail


def test_an_upgrade_leaves_nothing_old_and_uninstalling_nothing_at_all(run, plugins):
    status, said = run("install", plugins)
    assert status == 0 and f"only if the variable OFX_PLUGIN_PATH includes {plugins}" in said
    assert files_in(plugins) == {"installer.py", "program", "text"}
    assert run("uninstall", plugins)[0] == 0 and not list(plugins.iterdir())
    assert "is not installed" in run("uninstall", plugins)[1]
    status, said = run("test", plugins)
    assert status == 1 and "Run Install first" in said


@posix
def test_every_user_may_read_the_node_whatever_the_umask(run, plugins):
    before = os.umask(0o077)
    try:
        run("install", plugins / "deeper")
    finally:
        os.umask(before)
    modes = {path.name: path.stat().st_mode & 0o777 for path in plugins.rglob("*")}
    assert [modes[name] for name in ("deeper", "Resources", "program", "text")] == [0o755] * 3 + [0o644]


def test_a_full_disk_leaves_the_old_node(run, plugins, monkeypatch):
    monkeypatch.setattr(Path, "write_bytes", fail_with(errno.ENOSPC))
    status, said = run("install", plugins)
    assert status == 1 and "No space left" in said and "Nothing was changed" in said
    assert files_in(plugins) == {"old"} and len(list(plugins.iterdir())) == 1


@posix
def test_rights_are_asked_for_once(run, installer, plugins, monkeypatch):
    asked = []
    monkeypatch.setattr(Path, "mkdir", fail_with(errno.EACCES))
    monkeypatch.setattr(shutil, "which", lambda name: name)
    monkeypatch.setattr(installer.subprocess, "call", lambda command: asked.append(command) or 7)
    status, said = run("install", plugins)
    assert status == 7 and "needs an administrator" in said and asked[0][0] == "sudo"
    status, said = run(*asked[0][-3:])
    assert status == 1 and "protected or in use" in said and len(asked) == 1


def test_what_a_closed_window_left_is_cleared_but_not_what_another_run_is_writing(run, plugins):
    for name in ("@regamut-left", "@regamut-live"):
        (plugins / name / "new").mkdir(parents=True)
    os.utime(plugins / "@regamut-left", (0, 0))
    run("install", plugins)
    assert {path.name for path in plugins.iterdir()} == {BUNDLE, "@regamut-live"}


@pytest.mark.parametrize(
    ("action", "folder", "expected"), [("install", ".", 0), ("install", BUNDLE, 1), ("uninstall", ".", 1)]
)
def test_the_download_itself_is_never_changed(run, tmp_path, action, folder, expected):
    before = sorted(tmp_path.rglob("*"))
    assert run(action, tmp_path / "download" / folder)[0] == expected
    assert sorted(tmp_path.rglob("*")) == before


def test_another_copy_is_pointed_out(run, plugins, tmp_path, monkeypatch):
    monkeypatch.setenv("OFX_PLUGIN_PATH", str(plugins))
    assert f"another Regamut in {plugins}" in run("install", tmp_path / "elsewhere")[1]
