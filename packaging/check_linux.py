"""Installs and uses dist/'s Linux download in a root that has Rocky 8's libraries, a shell, and nothing else.

There is no Python, linker or network there, and the download and the installed node are read-only.
"""

import subprocess
from pathlib import Path

from download import BUNDLE
from fetching import conda_environment
from systems import LINUX, OLDEST_GLIBC
from unpacking import TRIAL, expect, unpack
from workshop import Word, require, scratch_folder, script, step

_ON_EVERY_LINUX = "libstdc++.so.6", "libgcc_s.so.1", "libz.so.1"  # beside glibc; wheels count on them
_PLUGINS = "/usr/OFX/Plugins"
_DOWNLOAD = "/media/clé USB"


def bare_root() -> list[Word]:
    """bubblewrap's arguments for it."""
    base = conda_environment(
        "old-linux", "linux-64", "libstdcxx-ng=8", "libzlib=1.2", f"sysroot_linux-64={OLDEST_GLIBC}"
    )
    shell = conda_environment("old-linux-shell", "linux-64", "bash")
    glibc = base / "x86_64-conda-linux-gnu" / "sysroot" / "lib64"
    libraries = [*glibc.glob("*.so.[0-9]"), *(base / "lib" / name for name in _ON_EVERY_LINUX)]
    words: list[Word] = ["--ro-bind", shell, "/opt/shell", "--symlink", "/opt/shell/bin/bash", "/bin/sh"]
    for library in filter(Path.exists, libraries):
        words += ["--ro-bind", library.resolve(), f"/lib64/{library.name}"]
    words += ["--proc", "/proc", "--dev", "/dev", "--ro-bind", "/sys", "/sys", "--tmpfs", "/tmp"]
    words += ["--unshare-net", "--unshare-pid", "--die-with-parent", "--clearenv"]
    return [*words, "--setenv", "HOME", "/home/me", "--setenv", "PATH", "/bin"]


def main() -> None:
    require("bwrap")
    with scratch_folder() as name:
        scratch = Path(name)
        download, plugins, home = unpack(LINUX, scratch), scratch / "plug-ins", scratch / "home"
        plugins.mkdir()
        home.mkdir()
        root = [*bare_root(), "--ro-bind", download, _DOWNLOAD, "--ro-bind", TRIAL, "/trial.py"]
        root += ["--bind", home, "/home/me", "--chdir", "/home/me"]

        def inside(*words: Word, bind: str = "--ro-bind") -> None:
            command: list[Word] = ["bwrap", *root, bind, plugins, _PLUGINS, *words]
            expect(subprocess.call(command, stdin=subprocess.DEVNULL) == 0, f"{words[0]} failed")

        with step("Installed over an older node"):
            stale = plugins / BUNDLE / "Contents" / "stale"
            stale.mkdir(parents=True)
            inside(f"{_DOWNLOAD}/Install.sh", bind="--bind")
            expect(not stale.exists() and len([*plugins.iterdir()]) == 1, "the upgrade left old files")
        with step("Passed the self-test"):
            inside(f"{_DOWNLOAD}/Self-test.sh")
        with step("Rendered and exported a LUT"):
            inside(f"{_DOWNLOAD}/{BUNDLE}/Contents/Resources/python/bin/python3", "-I", "/trial.py", _PLUGINS)
        with step("Ran the command's demo"):
            inside(f"{_DOWNLOAD}/regamut", "demo")
        inside(f"{_DOWNLOAD}/Uninstall.sh", bind="--bind")
        expect(not any(plugins.iterdir()), "the uninstaller left files")


if __name__ == "__main__":
    script(main)
