"""Builds the files in opencl/ into programs."""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pyopencl as cl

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
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cl.CompilerWarning)
        return cl.Program(context, source_of(names)).build(list(options))
