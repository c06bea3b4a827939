"""Putting the OpenFX bundle where applications look for it, and taking it away."""

import os
import platform
import plistlib
import site
import sys
from importlib.util import find_spec
from pathlib import Path

from regamut.errors import InputError, JobError
from regamut.node.swapping import replacing
from regamut.version import __version__

IDENTIFIER = "org.regamut.Regamut"
BUNDLE = "Regamut.ofx.bundle"
BINARY = "Regamut.ofx"
TEST_HOST = "regamut-host.exe" if sys.platform == "win32" else "regamut-host"

if sys.platform == "win32":
    _ARCHITECTURE = "Win64"
    STANDARD_FOLDER = Path(
        os.environ.get("COMMONPROGRAMFILES", r"C:\Program Files\Common Files"), "OFX", "Plugins"
    )
elif sys.platform == "darwin":
    _ARCHITECTURE = "MacOS"
    STANDARD_FOLDER = Path("/Library/OFX/Plugins")
else:
    _ARCHITECTURE = f"Linux-{platform.machine().replace('_', '-')}"
    STANDARD_FOLDER = Path("/usr/OFX/Plugins")

_WORKER_SCRIPT = """\
#!{python}
# Written by 'regamut plugin install'. The node runs it with the interpreter above, in isolated mode.
import sys

sys.path[:0] = {paths!a}

from regamut.node.worker import main

main(device={device!a})
"""
_PRIVATE_WORKER_SCRIPT = """\
# The node runs this with the Python in the folder beside it, in isolated mode.
from regamut.node.worker import main

main(device=None)
"""


def search_folders() -> list[Path]:
    """Where applications started from this environment look, in their order."""
    listed = os.environ.get("OFX_PLUGIN_PATH", "").split(":" if sys.platform == "linux" else ";")
    return [*(Path(folder).absolute() for folder in listed if folder), STANDARD_FOLDER]


def find_bundle(folder: str | Path | None = None) -> Path | None:
    """The installed bundle: in `folder`, or else the first that an application would find."""
    folders = search_folders() if folder is None else [Path(folder).absolute()]
    return next((each / BUNDLE for each in folders if (each / BUNDLE).is_dir()), None)


def binary_in(bundle: Path, architecture: str = _ARCHITECTURE) -> Path:
    return bundle / "Contents" / architecture / BINARY


def script_in(bundle: Path) -> Path:
    return bundle / "Contents" / "Resources" / "worker.py"


def has_own_python(bundle: Path) -> bool:
    """As a downloaded bundle has."""
    return script_in(bundle).with_name("python").is_dir()


def built_file(name: str) -> Path:
    """One of the compiled parts. In an editable install they lie apart from the sources."""
    spec = find_spec("regamut.node._transport")
    if spec is None or spec.origin is None or not Path(spec.origin).with_name(name).is_file():
        raise JobError("this copy of regamut lacks its compiled parts; install it with pip")
    return Path(spec.origin).with_name(name)


def install(folder: Path = STANDARD_FOLDER, device: str | None = None) -> Path:
    """Write the bundle, or replace it. An application that has the old one open is not disturbed."""
    bundle = folder.absolute() / BUNDLE
    _refuse_own_home(bundle)
    if "\n" in sys.executable or "\r" in sys.executable:
        raise InputError("the node cannot use a Python whose path holds a line break")
    binary = built_file(BINARY)
    script = _WORKER_SCRIPT.format(python=sys.executable, paths=_unisolated_paths(), device=device)
    with replacing(bundle) as new:
        lay_out(new, binary, _ARCHITECTURE, script)
    return bundle


def uninstall(bundle: Path) -> None:
    _refuse_own_home(bundle)
    with replacing(bundle):
        pass


def lay_out(bundle: Path, binary: Path, architecture: str, script: str = _PRIVATE_WORKER_SCRIPT) -> None:
    """Write a bundle for any system. With the default script it needs a Python in Resources/python."""
    facts = {
        "CFBundleDevelopmentRegion": "English",
        "CFBundleExecutable": BINARY,
        "CFBundleIdentifier": IDENTIFIER,
        "CFBundleInfoDictionaryVersion": "6.0",
        "CFBundleName": "Regamut",
        "CFBundlePackageType": "BNDL",
        "CFBundleShortVersionString": __version__,
        "CFBundleVersion": __version__,
    }
    files = {
        binary_in(bundle, architecture): binary.read_bytes(),
        script_in(bundle): os.fsencode(script),
        bundle / "Contents" / "Info.plist": plistlib.dumps(facts),
    }
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    binary_in(bundle, architecture).chmod(0o755)


def _refuse_own_home(bundle: Path) -> None:
    if Path(sys.prefix).resolve().is_relative_to(bundle.resolve()):
        raise InputError(f"this regamut runs from {bundle}; use the download's own scripts to change it")


def _unisolated_paths() -> list[str]:
    """The folders of packages that this Python uses, but would not in isolated mode."""
    given = [*os.environ.get("PYTHONPATH", "").split(os.pathsep), site.getusersitepackages()]
    folders = [str(Path(folder).absolute()) for folder in given if folder]
    return [folder for folder in folders if folder in sys.path]
