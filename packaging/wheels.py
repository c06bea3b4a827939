"""The sdist, and each system's wheel, which is built from it on this Linux machine."""

import hashlib
import os
import shutil
import tarfile
import tomllib
from pathlib import Path

from fetching import conda_environment, python_for, tool_folder
from systems import OLDEST_GLIBC, System
from workshop import ROOT, Word, cached, run, scratch_folder

_NOT_IN_A_WHEEL = {"benchmarks", "docs", "luts", "packaging", "tests", ".ci", ".github"}


def build_sdist(folder: Path) -> Path:
    run(_tools() / "python", "-m", "build", "--sdist", "--no-isolation", "--outdir", folder, ROOT)
    return next(folder.glob("*.tar.gz"))


def wheel_for(system: System, sdist: Path) -> Path:
    folder = cached(f"wheel-{system.name}", (system, _digest(sdist)), lambda to: _build(system, sdist, to))
    return next(folder.glob("*.whl"))


def _tools(*more: str) -> Path:
    backend = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["build-system"]["requires"]
    usual = "auditwheel", "build", "cmake", "ninja", "patchelf", "wheel"
    return tool_folder("-".join(["tools", *more]), *backend, *usual, *more)


def _digest(sdist: Path) -> str:
    digest = hashlib.sha256(Path(__file__).read_bytes())
    with tarfile.open(sdist) as archive:
        for member in archive:
            content = archive.extractfile(member)
            if content and member.name.split("/")[1] not in _NOT_IN_A_WHEEL:
                digest.update(member.name.encode() + content.read())
    return digest.hexdigest()


def _build(system: System, sdist: Path, destination: Path) -> None:
    tools = _tools("ziglang") if system.family == "macos" else _tools()
    env: dict[str, Word] = {"PATH": f"{tools}{os.pathsep}{os.environ['PATH']}"}
    with scratch_folder() as name:
        scratch = Path(name)
        run("tar", "-xzf", sdist, "-C", scratch)
        source = next(scratch.iterdir())
        if system.toolchain:
            settings = _cross_settings(system, source / "plugin" / "toolchains" / system.toolchain)
        else:
            settings, env = [], env | _old_linux_compiler()
        options = ["--wheel", "--no-isolation", *(f"-C{setting}" for setting in settings)]
        run(tools / "python", "-m", "build", *options, "--outdir", scratch, source, env=env)
        built = next(scratch.glob("*.whl"))
        destination.mkdir()
        if system.toolchain:  # The backend names the wheel for the machine that it runs on.
            tagged = run(tools / "wheel", "tags", "--platform-tag", system.wheel_tag, built).strip()
            shutil.move(scratch / tagged, destination)
        else:
            _drop_search_paths(built, tools)
            policy = ["--plat", system.wheel_tag, "--only-plat"]
            run(tools / "auditwheel", "repair", *policy, "--wheel-dir", destination, built, env=env)


def _cross_settings(system: System, toolchain: Path) -> list[str]:
    settings = [
        f"cmake.define.CMAKE_TOOLCHAIN_FILE={toolchain}",
        f"cmake.define.REGAMUT_TARGET_PYTHON={python_for(system)}",
    ]
    if system.family == "macos":  # Stripping would break the signature that Apple silicon demands.
        settings += [f"cmake.define.REGAMUT_MACOS_ARCH={system.processor}", "install.strip=false"]
    return settings


def _old_linux_compiler() -> dict[str, Word]:
    compiler = conda_environment("gcc", "linux-64", "gxx_linux-64", f"sysroot_linux-64={OLDEST_GLIBC}")
    return {
        "CXX": compiler / "bin" / "x86_64-conda-linux-gnu-g++",
        "LDFLAGS": "-static-libstdc++ -static-libgcc -Wl,--exclude-libs,ALL",
    }


def _drop_search_paths(wheel: Path, tools: Path) -> None:
    """The compiler writes its own folder into all that it links."""
    unpacked = wheel.parent / "unpacked"
    run(tools / "wheel", "unpack", "--dest", unpacked, wheel)
    for path in unpacked.glob("*/regamut/node/*"):
        if path.is_file() and path.read_bytes().startswith(b"\x7fELF"):
            run(tools / "patchelf", "--remove-rpath", path)
    run(tools / "wheel", "pack", "--dest-dir", wheel.parent, *unpacked.iterdir())
