"""Other people's programs and libraries, from conda-forge and PyPI, kept in the cache."""

import sys
import tomllib
from collections.abc import Sequence
from pathlib import Path

from workshop import PYTHON_VERSION, ROOT, Word, cached, require, run


def requirements(*extras: str, checkout: Path = ROOT) -> list[str]:
    project = tomllib.loads((checkout / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [
        *project["dependencies"],
        *(r for extra in extras for r in project["optional-dependencies"][extra]),
    ]


def uv(*words: Word, given: str = "") -> str:
    """Unlike pip, uv judges a requirement's markers by the system that it installs for."""

    def make(folder: Path) -> None:
        run(sys.executable, "-m", "pip", "install", "--target", folder, "uv")

    return run(cached("uv", "uv", make) / "bin" / "uv", *words, given=given)


def install_wheels(wanted: Sequence[str], platform: str, folder: Path) -> None:
    """`platform` is one of uv's, such as x86_64-pc-windows-msvc."""
    system = ["--python", sys.executable, "--python-platform", platform, "--python-version", PYTHON_VERSION]
    options = ["--only-binary", ":all:", "--target", str(folder), "--requirements", "-"]
    uv("pip", "install", *system, *options, given="\n".join(wanted))


def create_conda_environment(folder: Path, platform: str, packages: Sequence[str]) -> None:
    require("micromamba")
    source = ["--override-channels", "--channel", "conda-forge", "--platform", platform]
    quiet = ["--yes", "--quiet", "--no-pyc"]
    no_pip = {"MAMBA_ADD_PIP_AS_PYTHON_DEPENDENCY": "false"}
    run("micromamba", "create", *quiet, *source, "--prefix", folder, *packages, env=no_pip)
