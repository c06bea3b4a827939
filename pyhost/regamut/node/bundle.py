"""Putting the OpenFX bundle where applications look for it, and taking it away."""

import os
import platform
import plistlib
import secrets
import shutil
import site
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from regamut.errors import InputError, JobError
from regamut.version import __version__

IDENTIFIER = "org.regamut.Regamut"
BUNDLE = "Regamut.ofx.bundle"
BINARY = "Regamut.ofx"
_MACOS = sys.platform == "darwin"
STANDARD_FOLDER = Path("/Library/OFX/Plugins" if _MACOS else "/usr/OFX/Plugins")

_WORKER_SCRIPT = """\
#!{python}
# Written by 'regamut plugin install'. The node runs it with the interpreter above, in isolated mode.
import sys

sys.path[:0] = {paths!a}

from regamut.node.worker import main

main(device={device!a})
"""


def search_folders() -> list[Path]:
    """Where applications started from this environment look, in their order."""
    listed = os.environ.get("OFX_PLUGIN_PATH", "").split(";" if _MACOS else ":")
    return [*(Path(folder).absolute() for folder in listed if folder), STANDARD_FOLDER]


def find_bundle(folder: str | Path | None = None) -> Path | None:
    """The installed bundle: in `folder`, or else the first that an application would find."""
    folders = search_folders() if folder is None else [Path(folder).absolute()]
    return next((each / BUNDLE for each in folders if (each / BUNDLE).is_dir()), None)


def binary_in(bundle: Path) -> Path:
    architecture = "MacOS" if _MACOS else f"Linux-{platform.machine().replace('_', '-')}"
    return bundle / "Contents" / architecture / BINARY


def script_in(bundle: Path) -> Path:
    return bundle / "Contents" / "Resources" / "worker.py"


def built_file(name: str) -> Path:
    """One of the compiled parts. In an editable install they lie apart from the sources."""
    spec = find_spec("regamut.node._transport")
    if spec is None or spec.origin is None or not Path(spec.origin).with_name(name).is_file():
        raise JobError("this copy of regamut lacks its compiled parts; install it with pip")
    return Path(spec.origin).with_name(name)


def install(folder: Path = STANDARD_FOLDER, device: str | None = None) -> Path:
    """Write the bundle, or replace it. An application that has the old one open is not disturbed."""
    binary, bundle = built_file(BINARY), folder.absolute() / BUNDLE
    if "\n" in sys.executable or "\r" in sys.executable:
        raise InputError("the node cannot use a Python whose path holds a line break")
    with _changing(folder), _staging_folder(folder) as staging:
        _write_bundle(staging / "new", binary, device)
        if os.path.lexists(bundle):
            bundle.rename(staging / "old")
        (staging / "new").rename(bundle)
    return bundle


def uninstall(bundle: Path) -> None:
    with _changing(bundle.parent), _staging_folder(bundle.parent) as staging:
        bundle.rename(staging / "old")


def _write_bundle(bundle: Path, binary: Path, device: str | None) -> None:
    facts = {
        "CFBundleExecutable": BINARY,
        "CFBundleIdentifier": IDENTIFIER,
        "CFBundlePackageType": "BNDL",
        "CFBundleVersion": __version__,
    }
    script = _WORKER_SCRIPT.format(python=sys.executable, paths=_unisolated_paths(), device=device)
    files = {
        binary_in(bundle): binary.read_bytes(),
        script_in(bundle): os.fsencode(script),
        bundle / "Contents" / "Info.plist": plistlib.dumps(facts),
    }
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    binary_in(bundle).chmod(0o755)


def _unisolated_paths() -> list[str]:
    """The folders of packages that this Python uses, but would not in isolated mode."""
    given = [*os.environ.get("PYTHONPATH", "").split(os.pathsep), site.getusersitepackages()]
    folders = [str(Path(folder).absolute()) for folder in given if folder]
    return [folder for folder in folders if folder in sys.path]


@contextmanager
def _staging_folder(folder: Path) -> Iterator[Path]:
    staging = folder / f"@regamut-{secrets.token_hex(8)}"  # Applications skip names that begin with @.
    staging.mkdir(parents=True)
    try:
        yield staging
    finally:
        shutil.rmtree(staging, ignore_errors=True)


@contextmanager
def _changing(folder: Path) -> Iterator[None]:
    umask = os.umask(0o022)  # Whatever the administrator's is, every user's application must read the bundle.
    try:
        yield
    except PermissionError as error:
        raise JobError(
            f"you may not change {folder}; run the command with sudo, or use a folder of your own with --dir"
        ) from error
    except OSError as error:
        raise JobError(f"cannot change {folder}: {error.strerror}") from error
    finally:
        os.umask(umask)
