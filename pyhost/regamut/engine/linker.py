"""PoCL runs `ld` when a kernel first runs, and aborts the process if that fails. So we ask beforehand.

A warm kernel cache does not make the linker needless: the next method or size of frame may want a new kernel.
"""

import os
import platform
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

GET_LINKER = "install a linker and its libraries, with 'apt install gcc libc6-dev' or 'dnf install gcc'"

_SYSTEM = Path("/usr")
_TRIAL = """
import resource, sys, pyopencl as cl
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
driver = next(found for found in cl.get_platforms() if found.version == sys.argv[1])
queue = cl.CommandQueue(cl.Context(driver.get_devices(cl.device_type.CPU)[:1]))
program = cl.Program(queue.context, "kernel void trial(global int* a) { *a = 1; }").build()
program.trial(queue, (1,), (1,), cl.Buffer(queue.context, cl.mem_flags.READ_WRITE, 4)).wait()
"""


@cache
def can_link(driver_version: str) -> bool:
    """Whether the PoCL platform of this version can link a kernel."""
    if sys.platform != "linux":
        return True
    private = Path(sys.prefix, "libexec", "regamut")  # The self-contained download has a linker here.
    if _runs(shutil.which("ld", path=private)):
        os.environ["COMPILER_PATH"] = str(private)  # where PoCL's clang looks first
        return True
    return (_runs(shutil.which("ld")) and _has_libraries()) or _links_in_another_process(driver_version)


def _runs(linker: str | None) -> bool:
    return linker is not None and _succeeds([linker, "--version"])


def _has_libraries() -> bool:
    """Those that clang asks for, in the folders where it looks."""
    machine = platform.machine()
    folders = [start.parent for start in _SYSTEM.glob(f"lib*/gcc/{machine}-*linux*/*/crtbegin.o")]
    folders += [_SYSTEM / name for name in (f"lib/{machine}-linux-gnu", "lib64", "lib")]
    libraries = "libgcc.a", "libgcc_s.so", "libc.so", "libm.so"
    return all(any((folder / library).is_file() for folder in folders) for library in libraries)


def _links_in_another_process(driver_version: str) -> bool:
    """This takes a second or two, but some builds of PoCL have a linker of their own."""
    if not Path(sys.executable).name.startswith("python"):  # We are inside an application.
        return False
    settings = {"POCL_KERNEL_CACHE": "0", "PYOPENCL_NO_CACHE": "1", "PYTHONPATH": os.pathsep.join(sys.path)}
    return _succeeds([sys.executable, "-c", _TRIAL, driver_version], os.environ | settings)


def _succeeds(command: list[str], environment: dict[str, str] | None = None) -> bool:
    try:
        subprocess.run(command, env=environment, input=b"", capture_output=True, timeout=120, check=True)
    except (OSError, subprocess.SubprocessError):
        return False
    return True
