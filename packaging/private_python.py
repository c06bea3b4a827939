"""The Python inside a download: conda-forge's, less what regamut never uses, with regamut installed."""

import re
import shutil
from collections.abc import Iterable
from pathlib import Path

from fetching import CondaPackage, build_python, conda_packages, install_wheels, python_for
from systems import System
from workshop import PYTHON_VERSION, StepError, remove, run

SHIPPED = Path(__file__).with_name("shipped")

_LIBRARY = re.compile(r"(lib/python3\.\d\d|Lib|DLLs)/(?!site-packages/).*")
_UNUSED = re.compile(
    r".*/(__pycache__|config-3[^/]*|ensurepip|idlelib|lib2to3|pydoc_data|test|tkinter|turtledemo|venv)/.*"
    r"|.*/(_curses|_tkinter|_test|_ctypes_test|_xx|xxlimited|readline|nis\.)[^/]*|.*\.(pdb|ico|cat|exe)"
)
# Wheels expect Microsoft's runtime to be at hand. Windows 10 ignores this ucrtbase, and Wine needs it.
_BESIDE_PYTHON_EXE = re.compile(
    r"(python(3\d*)?|vcruntime140.*|msvcp140.*|vcomp140|ucrtbase|zlib)\.(exe|dll)"
)
_SHARED = re.compile(r"(lib|Library/bin)/[^/]+\.(so(\.\d+)*|dylib|dll)")
# A graphics driver is loaded into the worker too, and must get the system's own.
_LEFT_TO_THE_SYSTEM = ("libgcc_s", "libstdc++")
_UNUSED_IN_WHEELS = (
    "bin",
    ".lock",
    "**/tests",
    "colour/htmlcov",
    "colour/examples",
    "PyOpenColorIO/bin/ocio*",
    "OpenImageIO/include",
    "OpenImageIO/lib/*.lib",
    "regamut-*.dist-info/direct_url.json",
    "*.dist-info/uv_cache.json",
    "*.dist-info/RECORD",
)


def assemble_python(system: System, wheel: Path, folder: Path) -> list[CondaPackage]:
    """Returns the conda packages that it took files from."""
    packages = conda_packages(python_for(system))
    published = {name: package for package in packages for name in package.files}
    # A library may be a link to a file of another package, which only an installed Python resolves.
    real = {name: _followed(python_for(system), name) for name in published}
    sources = {
        name: published[real[name]].folder / real[name] for name in published if real[name] in published
    }

    chosen = {name: name for name in sources if _LIBRARY.fullmatch(name) and not _UNUSED.fullmatch(name)}
    chosen |= {name: name for name in sources if _BESIDE_PYTHON_EXE.fullmatch(name)}
    chosen[system.interpreter] = system.interpreter
    if system.has_pocl:
        chosen["libexec/regamut/ld.bfd"] = "bin/x86_64-conda-linux-gnu-ld"
    for name in _libraries_named_by(chosen.values(), sources):
        chosen[f"{system.shared_libraries}/{Path(name).name}"] = name
    for name, source in chosen.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(sources[source], folder / name)
    if system.has_pocl:
        _finish_linker(folder / "libexec" / "regamut")

    site = folder / system.site_packages
    install_wheels([wheel], system, site)
    for unused in [path for pattern in _UNUSED_IN_WHEELS for path in site.glob(pattern)]:
        remove(unused)
    return [package for package in packages if not set(package.files).isdisjoint(chosen.values())]


def compile_python(system: System, folder: Path) -> None:
    """An installed bundle is read-only, and archives change dates, so the bytecode is trusted unchecked."""
    options = ["-q", "-j0", "--invalidation-mode=unchecked-hash", "-s", str(folder)]
    run(build_python(), "-m", "compileall", *options, folder / system.library, env={"PYTHONHASHSEED": "0"})
    if not any(
        (folder / system.library).glob(f"__pycache__/os.cpython-{PYTHON_VERSION.replace('.', '')}.pyc")
    ):
        raise StepError("no bytecode was written into the download; unset PYTHONPYCACHEPREFIX")


def _followed(environment: Path, name: str) -> str:
    return (environment / name).resolve().relative_to(environment.resolve()).as_posix()


def _libraries_named_by(names: Iterable[str], sources: dict[str, Path]) -> set[str]:
    """ELF, PE and Mach-O files all hold the names of the libraries that they need as plain strings."""
    offered = {
        n for n in sources if _SHARED.fullmatch(n) and not Path(n).name.startswith(_LEFT_TO_THE_SYSTEM)
    }
    offered -= {name for name in offered if Path(name).name.startswith(("api-ms-", "ucrtbase", "vcruntime"))}
    waiting = [name for name in names if name.startswith("bin/") or name.endswith((".so", ".pyd", ".dll"))]
    needed: set[str] = set()
    while waiting:
        content = sources[waiting.pop()].read_bytes().lower()
        found = {name for name in offered - needed if Path(name).name.lower().encode() + b"\0" in content}
        needed |= found
        waiting += found
    return needed


def _finish_linker(folder: Path) -> None:
    """PoCL's clang names these libraries, though a kernel takes nothing from them."""
    shutil.copy(SHIPPED / "ld.sh", folder / "ld")
    (folder / "ld").chmod(0o755)
    for name in ("gcc", "gcc_s", "c", "m"):
        (folder / f"lib{name}.a").write_bytes(b"!<arch>\n")
