"""Whether each OpenCL device works, found by comparing it with the reference."""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from regamut.colour.conversion import Conversion
from regamut.colour.spec import ConversionSpec
from regamut.engine.base import Engine
from regamut.engine.choice import driver_of, find_devices, kind_of, open_device
from regamut.engine.reference import ReferenceEngine
from regamut.errors import JobError
from regamut.methods.model import Model
from regamut.methods.registry import DEFAULT_METHOD, find_method

_TOLERANCE = 1e-3  # in linear light
_TRIALS = (("rec709", "p3-d65:linear"), ("rec2020", "rec709:linear"))


@dataclass(frozen=True)
class DeviceDiagnosis:
    name: str
    kind: str
    driver: str
    ok: bool
    reason: str
    milliseconds: float | None = None  # to reduce an HD frame
    log: str = ""  # what the driver said when it failed, which for a build is the compiler's log


def diagnose_devices() -> list[DeviceDiagnosis]:
    """In the order in which they are chosen."""
    return [_diagnose(device) for device in find_devices()]


def _diagnose(device: Any) -> DeviceDiagnosis:
    names = device.name.strip(), kind_of(device), driver_of(device)
    try:
        error = float(np.max([_largest_error(device, *spaces) for spaces in _TRIALS]))
        if not error <= _TOLERANCE:
            return DeviceDiagnosis(*names, False, f"wrong by {error:.2g}; update its driver")
        return DeviceDiagnosis(*names, True, f"within {error:.0e} of the reference", _frame_time(device))
    except JobError as failure:
        return DeviceDiagnosis(*names, False, str(failure), log=str(failure.__cause__ or "").strip())


def _engine(device: Any, source: str, target: str) -> tuple[Engine, Model]:
    from regamut.engine.opencl import OpenClEngine

    method = find_method(DEFAULT_METHOD)
    model = method.model(Conversion(ConversionSpec.of(source, target)), method.settings({}))
    plan = model.kernel_plan()
    assert plan is not None
    return OpenClEngine(model.conversion, plan, open_device(device)), model


def _frame_time(device: Any) -> float:
    """The best of three, of which the first allocates. Noise leaves nothing to the quick path."""
    engine, _ = _engine(device, "rec2020", "rec709")
    frame = np.random.default_rng(0).random((1080, 1920, 4), np.float32)
    out, seconds = np.empty_like(frame), []
    for _round in range(3):
        start = time.perf_counter()
        engine.map(frame, False, None, 1.0, out)
        seconds.append(time.perf_counter() - start)
    return round(1000 * min(seconds), 1)


def _largest_error(device: Any, source: str, target: str) -> float:
    engine, model = _engine(device, source, target)
    frame = np.random.default_rng(0).random((45, 301, 4), np.float32)
    found, expected = np.empty_like(frame), np.empty_like(frame)
    engine.map(frame, False, None, 1.0, found)
    ReferenceEngine(model).map(frame, False, None, 1.0, expected)
    return float(np.abs(found - expected).max())
