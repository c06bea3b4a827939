"""Other people's programs and libraries, from conda-forge and PyPI, kept in the cache."""

import json
import sys
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from systems import LINUX, OLDEST_MACOS, System
from workshop import CACHE, PYTHON_VERSION, ROOT, Word, cached, locked, require, run


@dataclass(frozen=True)
class CondaPackage:
    name: str
    version: str
    licence: str
    folder: Path  # as published: installing writes the build machine's paths into it, and breaks signatures
    files: tuple[str, ...]


def requirements(*extras: str, checkout: Path = ROOT) -> list[str]:
    project = tomllib.loads((checkout / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    optional = project["optional-dependencies"]
    return [*project["dependencies"], *(each for extra in extras for each in optional[extra])]


def uv(*words: Word) -> str:
    """Unlike pip, uv judges a requirement's markers by the system that it installs for."""

    def make(folder: Path) -> None:
        run(sys.executable, "-m", "pip", "install", "--target", folder, "uv")

    settings = {
        "MACOSX_DEPLOYMENT_TARGET": f"{OLDEST_MACOS}.0",
        "UV_HTTP_TIMEOUT": "180",
        "UV_HTTP_RETRIES": "5",
    }
    return run(cached("uv", "uv", make) / "bin" / "uv", *words, env=settings)


def install_wheels(wanted: Sequence[Word], system: System, folder: Path) -> None:
    """The files are links into uv's cache: replace one, and never write into it."""
    target = ["--python-platform", system.uv_platform, "--python-version", PYTHON_VERSION]
    uv(
        "pip",
        "install",
        "--python",
        sys.executable,
        *target,
        "--only-binary=:all:",
        "--target",
        folder,
        *wanted,
    )


def conda_environment(name: str, platform: str, *packages: str) -> Path:
    def make(folder: Path) -> None:
        require("micromamba")
        source = ["--override-channels", "--channel", "conda-forge", "--platform", platform]
        store = {"CONDA_PKGS_DIRS": CACHE / "conda-packages"}
        with locked("conda-packages"):
            run("micromamba", "create", "-y", "--no-pyc", *source, "-p", folder, *packages, env=store)

    return cached(name, packages, make)


def conda_packages(environment: Path) -> list[CondaPackage]:
    records = [json.loads(path.read_bytes()) for path in sorted(environment.glob("conda-meta/*.json"))]
    return [
        CondaPackage(
            each["name"], each["version"], each["license"], Path(each["link"]["source"]), tuple(each["files"])
        )
        for each in records
    ]


def python_for(system: System) -> Path:
    return conda_environment(f"python-{system.name}", system.conda_platform, f"python={PYTHON_VERSION}")


def build_python() -> Path:
    """It runs here, and is of the downloads' version whatever this machine has."""
    return python_for(LINUX) / LINUX.interpreter


def tool_folder(name: str, *wanted: str) -> Path:
    """The bin/ of an environment with these packages from PyPI."""

    def make(folder: Path) -> None:
        uv("venv", "--python", build_python(), folder)
        uv("pip", "install", "--python", folder, *wanted)

    return cached(name, wanted, make) / "bin"
