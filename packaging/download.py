"""A self-contained download: the bundle with a Python inside it, and scripts to double-click."""

import shutil
from pathlib import Path

from fetching import build_python
from licences import write_licences
from private_python import SHIPPED, assemble_python, compile_python
from systems import OLDEST_MACOS, System
from workshop import StepError, run

BUNDLE = "Regamut.ofx.bundle"
SCRIPTS = {"Install": "install", "Uninstall": "uninstall", "Self-test": "test"}

# Windows Explorer unpacks no path of 260 characters, and this leaves 80 for the user's folder.
_LONGEST_PATH = 180
_LAY_OUT = """
import pathlib, sys
from regamut.node.bundle import lay_out
lay_out(pathlib.Path(sys.argv[1]), pathlib.Path(sys.argv[2]), sys.argv[3])
"""


def assemble(system: System, wheel: Path, parent: Path, bytecode: bool = True) -> Path:
    version = wheel.name.split("-")[1]
    folder = parent / f"Regamut-{version}-{system.name}"
    resources = folder / BUNDLE / "Contents" / "Resources"
    python, site = resources / "python", resources / "python" / system.site_packages
    packages = assemble_python(system, wheel, python)
    binary = site / "regamut" / "node" / "Regamut.ofx"
    lay_out = ["-B", "-c", _LAY_OUT, str(folder / BUNDLE), str(binary), system.ofx_folder]
    run(build_python(), *lay_out, env={"PYTHONPATH": site})
    shutil.copy(SHIPPED / "installer.py", resources)
    write_licences(system, packages, site, resources / "licences")
    write_scripts(system, version, folder)
    if bytecode:
        compile_python(system, python)
    longest = max((path.relative_to(folder).as_posix() for path in folder.rglob("*")), key=len)
    if system.family == "windows" and len(longest) > _LONGEST_PATH:
        raise StepError(f"Windows may fail to unpack a path as long as {longest}")
    return folder


def write_scripts(system: System, version: str, folder: Path) -> None:
    windows = system.family == "windows"
    facts = {"VERSION": version, "NEEDS": system.needs, "SUFFIX": system.script_suffix}
    facts |= {"PROCESSOR": system.processor, "OLDEST_MACOS": OLDEST_MACOS}

    def write(name: str, template: str, **more: str) -> None:
        text = (SHIPPED / template).read_text(encoding="utf-8")
        for key, value in (facts | more).items():
            text = text.replace(f"@{key}@", value)
        (folder / name).write_text(text, encoding="ascii", newline="\r\n" if windows else "\n")
        (folder / name).chmod(0o644 if name.endswith(".txt") else 0o755)

    for name, action in SCRIPTS.items():
        write(name + system.script_suffix, system.launcher, ACTION=action)
    command = "regamut.bat" if windows else "regamut"
    write(command, "regamut.bat" if windows else "regamut.sh")
    steps = (SHIPPED / f"read-me-{system.family}.txt").read_text(encoding="utf-8").strip()
    write("Read me.txt", "read-me.txt", STEPS=steps, COMMAND=command)
