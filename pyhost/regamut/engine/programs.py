"""Builds the files in opencl/ into programs."""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pyopencl as cl

from regamut.engine.cache import pocl_cache_fault
from regamut.engine.linker import GET_LINKER, can_link
from regamut.errors import JobError

_PACKAGE = Path(__file__).resolve().parents[1]
_INCLUDE = re.compile(r'^#include "(.+)"$', re.MULTILINE)


def kernel_folder() -> Path:
    """In the installed package, or in the checkout when it is used in place."""
    installed = _PACKAGE / "kernels"
    return installed if installed.is_dir() else _PACKAGE.parents[1] / "opencl"


def source_of(names: Sequence[str]) -> str:
    """With each included file pasted in once: drivers differ in how they take a path with spaces."""
    seen: set[str] = set()

    def paste(name: str) -> str:
        if name in seen:
            return ""
        seen.add(name)
        text = (kernel_folder() / name).read_text(encoding="utf-8")
        return _INCLUDE.sub(lambda match: paste(match[1]), text)

    # Some compilers refuse the Greek letters of the comments.
    return "\n".join(map(paste, names)).encode("ascii", "replace").decode()


def build(context: Any, names: Sequence[str], options: Sequence[str]) -> Any:
    _check_will_not_abort(context.devices[0])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cl.CompilerWarning)
        return cl.Program(context, source_of(names)).build(list(options))


def _check_will_not_abort(device: Any) -> None:
    """Where other drivers report an error, PoCL ends the process."""
    if "Portable" not in device.platform.name:
        return
    if fault := pocl_cache_fault():
        raise JobError(f"PoCL cannot compile the kernels, because {fault}; mend that, or set POCL_CACHE_DIR")
    if device.type & cl.device_type.CPU and not can_link(device.platform.version):
        raise JobError(f"PoCL cannot link the kernels; {GET_LINKER}")
