"""The licences of all that a download holds, and a list of its parts with their versions and sources."""

import json
import shutil
from collections.abc import Iterable
from importlib.metadata import Distribution
from pathlib import Path

from fetching import CondaPackage, conda_environment, conda_packages
from private_python import SHIPPED
from systems import System
from workshop import StepError

# Some wheels hold libraries without their notices. conda-forge's packages of those libraries have them.
_INSIDE_WHEELS = (
    *("dav1d", "libopus", "libvpl", "libvpx", "libwebp-base", "svt-av1", "x264", "x265"),  # av
    *("libxcb", "xorg-libxau", "libdrm"),  # av on Linux
    *(
        "giflib",
        "imath",
        "libdeflate",
        "libjpeg-turbo",
        "libjxl",
        "libpng",
        "libtiff",
        "openexr",
    ),  # OpenImageIO
    *("brotli", "openjpeg", "openjph", "yaml-cpp", "minizip"),
    *("pocl-core", "libhwloc", "llvm-openmp", "ocl-icd"),  # PoCL, with LLVM's licence
)
_GNU_TEXTS = "ld_impl_linux-64"  # It has the GPL and the LGPL, in both versions.
_LINKS = ("source", "repo", "home")
_MINGW_NOTICE = Path("/usr/share/doc/mingw-w64-common/copyright")


def write_licences(system: System, packages: Iterable[CondaPackage], site: Path, folder: Path) -> None:
    parts = [_from_conda(package, folder) for package in packages]
    parts += [_from_wheel(info, folder) for info in site.glob("*.dist-info")]
    notices = conda_environment("notices", "linux-64", "--no-deps", _GNU_TEXTS, *_INSIDE_WHEELS)
    for package in conda_packages(notices):
        name = "GNU" if package.name == _GNU_TEXTS else package.name
        shutil.copytree(package.folder / "info" / "licenses", folder / "inside-other-parts" / name)
    if system.family == "windows":
        if not _MINGW_NOTICE.is_file():
            raise StepError(f"the node holds MinGW's runtime, whose notice was expected in {_MINGW_NOTICE}")
        shutil.copy(_MINGW_NOTICE, folder / "inside-other-parts" / "mingw-w64.txt")
    preface = (SHIPPED / "parts.txt").read_text(encoding="utf-8")
    (folder / "Parts.txt").write_text("\n".join([preface, *sorted(parts, key=str.lower)]), encoding="utf-8")


def _from_conda(package: CondaPackage, folder: Path) -> str:
    info = package.folder / "info"
    if (info / "licenses").is_dir():
        shutil.copytree(info / "licenses", folder / package.name)
    if "GPL" in package.licence:  # The recipe names the exact source, and holds the patches to it.
        shutil.copytree(
            info / "recipe", folder / package.name / "recipe", ignore=shutil.ignore_patterns("tests")
        )
    about = json.loads((info / "about.json").read_bytes())
    return _entry(package.name, package.version, package.licence, [about.get("home", "")])


def _from_wheel(info: Path, folder: Path) -> str:
    wheel = Distribution.at(info)

    def stated(key: str) -> list[str]:
        return wheel.metadata.get_all(key) or []

    for path in info.rglob("*"):
        if path.is_file() and (
            path.is_relative_to(info / "licenses") or path.name.upper().startswith(("LICEN", "COPYING"))
        ):
            copy = folder / wheel.name / path.relative_to(info).as_posix().removeprefix("licenses/")
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, copy)
    classified = [line.rpartition(" :: ")[2] for line in stated("Classifier") if line.startswith("License")]
    licence = [*stated("License-Expression"), *classified, *stated("License"), "see above"][0].splitlines()[0]
    links = [line.partition(", ")[2] for line in stated("Project-URL") if line.lower().startswith(_LINKS)]
    return _entry(wheel.name, wheel.version, licence, [*links, *stated("Home-page")])


def _entry(name: str, version: str, licence: str, links: list[str]) -> str:
    return f"{name} {version}: {licence}\n" + "".join(f"    {link}\n" for link in links[:1] if link)
