"""Runs the tests on the lowest version of each dependency that we allow. Arguments go to pytest."""

import os
import subprocess
import sys
from pathlib import Path

from fetching import build_python, requirements, uv
from systems import LINUX
from wheels import build_sdist, wheel_for
from workshop import ROOT, scratch_folder, script


def main() -> int:
    with scratch_folder() as name:
        scratch, environment = Path(name), Path(name, "lowest")
        wheel = wheel_for(LINUX, build_sdist(scratch))
        uv("venv", "--python", build_python(), environment)
        install = ["pip", "install", "--python", str(environment), "--only-binary=:all:"]
        uv(*install, "--resolution=lowest-direct", *requirements("cluster"))
        lowest = uv("pip", "freeze", "--python", environment).split()
        print("Testing with", ", ".join(lowest), flush=True)
        uv(*install, *lowest, f"{wheel}[test]")
        tools = environment / "bin"
        path = {"PATH": f"{tools}{os.pathsep}{os.environ['PATH']}"}
        arguments = sys.argv[1:] or ["--numprocesses=auto", "--dist=loadfile"]
        return subprocess.call([tools / "pytest", *arguments], cwd=ROOT, env=os.environ | path)


if __name__ == "__main__":
    script(main)
