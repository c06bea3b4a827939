"""Installs and uses dist/'s Windows download under Wine, in folders with spaces and accents."""

from pathlib import Path

import wine
from download import BUNDLE
from systems import WINDOWS
from unpacking import TRIAL, expect, unpack
from workshop import Word, scratch_folder, script, step


def main() -> None:
    settings = wine.environment()
    with scratch_folder() as name:
        download, plugins = unpack(WINDOWS, Path(name)), Path(name, "Mes modules é (OFX)")
        there = wine.windows_path(plugins)

        def windows(*words: Word) -> None:
            expect(wine.relay(words, settings, download) == 0, f"{' '.join(map(str, words))} failed")

        with step("Installed over an older node"):
            stale = plugins / BUNDLE / "Contents" / "stale"
            stale.mkdir(parents=True)
            windows("cmd", "/c", "Install.bat", there)
            expect(not stale.exists() and len([*plugins.iterdir()]) == 1, "the upgrade left old files")
        with step("Passed the self-test"):
            windows("cmd", "/c", "Self-test.bat", there)
        with step("Rendered and exported a LUT"):
            python = download / BUNDLE / "Contents" / "Resources" / "python" / WINDOWS.interpreter
            windows(python, "-I", "-B", "-X", "utf8", wine.windows_path(TRIAL), there)
        windows("cmd", "/c", "regamut.bat", "--version")
        windows("cmd", "/c", "Uninstall.bat", there)
        expect(not any(plugins.iterdir()), "the uninstaller left files")


if __name__ == "__main__":
    script(main)
