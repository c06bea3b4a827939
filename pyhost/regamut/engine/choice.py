"""Which engine runs a model: a GPU, else a CPU device, else NumPy."""

import os
import sys
import threading
import warnings
from typing import TYPE_CHECKING, Any

from regamut.engine.base import Engine
from regamut.engine.cache import ensure_cache_folder
from regamut.engine.reference import ReferenceEngine
from regamut.errors import InputError, JobError, RegamutWarning
from regamut.methods.model import Model

if TYPE_CHECKING:
    from regamut.engine.device import Device

_CPU_RUNTIME = "Intel's" if sys.platform == "win32" else "PoCL (Debian: pocl-opencl-icd)"
GET_OPENCL = f"install your GPU's driver, or a CPU runtime such as {_CPU_RUNTIME}"

_lock = threading.Lock()
_opened: dict[Any, "Device"] = {}
_opened_by: int | None = None  # the process whose drivers are loaded


def choose_engine(model: Model, device: str | None) -> Engine:
    """`device` is "reference", "gpu", "cpu" or part of a name. Without it REGAMUT_DEVICE decides, if set."""
    if not isinstance(device, str | None):
        raise InputError(f"a device is a name such as 'gpu', 'cpu' or 'reference', not {device!r}")
    wanted = (device or os.environ.get("REGAMUT_DEVICE", "")).strip().lower()
    plan = model.kernel_plan()
    if wanted == ReferenceEngine.name or (plan is None and not wanted):
        return ReferenceEngine(model)
    if _opened_by not in (None, os.getpid()):
        return _fall_back(model, "OpenCL does not survive a fork", "start processes with the spawn method")
    candidates = [
        found for found in find_devices() if wanted in (kind_of(found), "") or _named(found, wanted)
    ]
    if wanted and not candidates:
        names = ", ".join([*(repr(found.name.strip()) for found in find_devices()), "'reference'"])
        raise InputError(f"no OpenCL device matches {wanted!r}; this machine has {names}")
    if plan is None:
        return ReferenceEngine(model)
    for candidate in candidates:
        from regamut.engine.opencl import OpenClEngine

        try:
            return OpenClEngine(model.conversion, plan, open_device(candidate))
        except JobError as error:
            if wanted:
                raise
            warnings.warn(str(error), RegamutWarning, stacklevel=3)
    return _fall_back(model, "No OpenCL device works", GET_OPENCL)


def find_devices() -> list[Any]:
    """pyopencl's devices, the best first."""
    global _opened_by
    with _lock:
        if _opened_by is None:
            ensure_cache_folder()
            _opened_by = os.getpid()
    try:
        import pyopencl as cl
    except (ImportError, OSError):
        return []

    def listed(ask: Any) -> list[Any]:
        try:
            return list(ask())
        except cl.Error:  # how OpenCL says that there are none
            return []

    with _lock:
        devices = [found for platform in listed(cl.get_platforms) for found in listed(platform.get_devices)]
    usable = [found for found in devices if found.available and found.compiler_available]
    return sorted(usable, key=_rank)


def _rank(device: Any) -> int:
    """A GPU with memory of its own, any other GPU, and then the CPU driver that gets the kernels' vectors."""
    from regamut.engine.device import is_pocl_cpu

    if kind_of(device) == "gpu":
        return int(device.host_unified_memory)
    return 2 if is_pocl_cpu(device) else 3


def kind_of(device: Any) -> str:
    import pyopencl as cl

    return "gpu" if device.type & cl.device_type.GPU else "cpu"


def driver_of(device: Any) -> str:
    return f"{device.platform.name} {device.driver_version}"


def _named(device: Any, wanted: str) -> bool:
    return wanted not in ("gpu", "cpu") and wanted in f"{device.name.strip()}, {driver_of(device)}".lower()


def open_device(device: Any) -> "Device":
    from regamut.engine.device import Device

    with _lock:
        if device not in _opened:
            _opened[device] = Device(device)
        return _opened[device]


def _fall_back(model: Model, cause: str, remedy: str) -> Engine:
    message = f"{cause}, so NumPy maps the pictures, which is far slower; {remedy}"
    warnings.warn(message, RegamutWarning, stacklevel=4)
    return ReferenceEngine(model)
