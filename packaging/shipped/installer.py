"""Installs, removes or tests the node. A download's scripts run this with the Python in its bundle."""

import argparse
import ctypes
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from regamut import __version__
from regamut.errors import JobError
from regamut.node.bundle import BUNDLE, STANDARD_FOLDER, search_folders
from regamut.node.swapping import replacing

_SOURCE = Path(__file__).resolve().parents[2]
_ABANDONED = 3600  # seconds


class Refusal(Exception):
    """Nothing was changed, and the message says why."""


class NeedsRights(Exception):
    pass


def install(folder: Path) -> None:
    bundle = folder / BUNDLE
    if bundle.resolve() == _SOURCE:
        print(f"Regamut {__version__} is already in {folder}.")
        return
    if folder.is_relative_to(_SOURCE):
        raise Refusal("The node cannot be installed inside itself.")
    with _changing(bundle) as new:
        print(f"Copying Regamut {__version__}. This may take a minute.", flush=True)
        _copy(_SOURCE, new)
    print(f"Regamut {__version__} is installed in {folder}.")


def uninstall(folder: Path) -> None:
    bundle = folder / BUNDLE
    if not os.path.lexists(bundle):
        print(f"Regamut is not installed in {folder}.")
        return
    if bundle == _SOURCE:
        raise Refusal(f"This is the download itself. To remove it, delete {bundle}.")
    with _changing(bundle):
        pass
    print(f"Regamut has been removed from {folder}.")


def self_test(folder: Path) -> int:
    if not (folder / BUNDLE).is_dir():
        raise Refusal(f"Regamut is not installed in {folder}. Run Install first.")
    print("Testing Regamut. The first time may take a minute.\n", flush=True)
    failed = subprocess.call([*_python(), "-m", "regamut", "doctor", "--dir", str(folder)])
    print("\nThe test FAILED. The lines above say why." if failed else "\nThe test passed.")
    return failed


def _copy(source: Path, copy: Path) -> None:
    """Contents alone: the marks that a browser puts on a download could keep the node from loading."""
    copy.mkdir()
    for entry in list(os.scandir(source)):
        if entry.is_dir():
            _copy(Path(entry), copy / entry.name)
            continue
        (copy / entry.name).write_bytes(Path(entry).read_bytes())
        if entry.stat().st_mode & 0o100:
            (copy / entry.name).chmod(0o755)


@contextmanager
def _changing(bundle: Path) -> Iterator[Path]:
    try:
        with replacing(bundle) as new:
            for left in bundle.parent.glob("@regamut-*"):  # by a run whose window was closed
                if time.time() - left.stat().st_mtime > _ABANDONED:
                    shutil.rmtree(left, ignore_errors=True)
            yield new
    except JobError as error:
        if isinstance(error.__cause__, PermissionError):
            raise NeedsRights from error
        raise Refusal(f"Regamut {error}.") from error


def _python() -> list[str]:
    return [sys.executable, "-I", "-B", "-X", "utf8"]


def _as_administrator(action: str, folder: Path) -> int:
    print(f"Changing {folder} needs an administrator's permission.", flush=True)
    command = [*_python(), str(Path(__file__).resolve()), action, str(folder), "--as-administrator"]
    if sys.platform == "win32":
        failed = _run_elevated(command)
        print("Nothing was changed." if failed else "Done.")  # It spoke in a window of its own.
        return failed
    if not shutil.which("sudo"):
        raise Refusal(
            "Ask your administrator to run this, or name a folder of your own after the script's name."
        )
    print("Type the password that you log in with, and press Enter. Nothing shows as you type.", flush=True)
    return subprocess.call(["sudo", *command])


def _run_elevated(command: list[str]) -> int:
    if sys.platform != "win32":
        raise NotImplementedError
    from ctypes.wintypes import DWORD, HANDLE, INT, LPCWSTR

    class Request(ctypes.Structure):  # SHELLEXECUTEINFOW
        _fields_ = (
            *(("size", DWORD), ("mask", DWORD), ("window", HANDLE)),
            *((name, LPCWSTR) for name in ("verb", "file", "parameters", "directory")),
            *(("show", INT), ("instance", HANDLE), ("items", HANDLE), ("kind", LPCWSTR), ("key", HANDLE)),
            *(("hot_key", DWORD), ("icon", HANDLE), ("process", HANDLE)),
        )

    keep_process_and_wait = 0x40 | 0x100
    program = str(Path(command[0]).resolve())  # An administrator does not see the user's drive letters.
    parameters = subprocess.list2cmdline(command[1:])
    request = Request(
        ctypes.sizeof(Request), keep_process_and_wait, None, "runas", program, parameters, None, 1
    )
    if not ctypes.windll.shell32.ShellExecuteExW(ctypes.byref(request)) or not request.process:
        raise Refusal("Windows did not give permission.")
    status = DWORD(1)
    ctypes.windll.kernel32.WaitForSingleObject(HANDLE(request.process), DWORD(0xFFFFFFFF))
    ctypes.windll.kernel32.GetExitCodeProcess(HANDLE(request.process), ctypes.byref(status))
    return status.value


def _advise(folder: Path) -> None:
    searched = [each.resolve() for each in search_folders()]
    if folder not in searched:
        print(f"Applications will find it only if the variable OFX_PLUGIN_PATH includes {folder}.")
    for other in searched:
        if other != folder and (other / BUNDLE).is_dir():
            print(f"There is another Regamut in {other}, which applications may load instead.")
    print("Run Self-test to check it. Then start your application, or restart it, and look for Regamut.")


def _act(action: str, folder: Path, administrator: bool) -> int:
    if action == "test":
        return self_test(folder)
    try:
        (install if action == "install" else uninstall)(folder)
    except NeedsRights as error:
        if administrator:
            message = f"{folder} is protected or in use. Close your grading application, and try again."
            raise Refusal(message) from error
        if failed := _as_administrator(action, folder):
            return failed
    if action == "install" and not administrator:
        _advise(folder)
    return 0


def main() -> int:
    parser = argparse.ArgumentParser(usage="Install, Uninstall or Self-test [FOLDER]")
    parser.add_argument("action", choices=["install", "uninstall", "test"], help=argparse.SUPPRESS)
    parser.add_argument("folder", nargs="?", help=f"the plug-in folder (default: {STANDARD_FOLDER})")
    parser.add_argument("--as-administrator", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    named = args.folder or str(STANDARD_FOLDER)
    if sys.platform == "win32":
        named = named.rstrip('"')  # which is how "C:\folder\" arrives
    try:
        return _act(args.action, Path(named).resolve(), args.as_administrator)
    except Refusal as refusal:
        print(refusal if args.action == "test" else f"{refusal} Nothing was changed.")
    except KeyboardInterrupt:
        print("\nStopped.")
    if args.as_administrator and sys.platform == "win32":
        input("Press Enter to close this window.")
    return 1


if __name__ == "__main__":
    sys.exit(main())
