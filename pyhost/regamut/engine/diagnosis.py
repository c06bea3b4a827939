"""Whether each OpenCL device works, found by comparing it with the reference."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from regamut.colour.conversion import Conversion
from regamut.colour.spec import ConversionSpec
from regamut.engine.choice import driver_of, find_devices, kind_of, open_device
from regamut.engine.reference import ReferenceEngine
from regamut.errors import JobError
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


def diagnose_devices() -> list[DeviceDiagnosis]:
    """In the order in which they are chosen."""
    return [_diagnose(device) for device in find_devices()]


def _diagnose(device: Any) -> DeviceDiagnosis:
    try:
        error = float(np.max([_largest_error(device, *spaces) for spaces in _TRIALS]))
        ok = error <= _TOLERANCE
        reason = f"within {error:.0e} of the reference" if ok else f"wrong by {error:.2g}; update its driver"
    except JobError as failure:
        ok, reason = False, str(failure)
    return DeviceDiagnosis(device.name.strip(), kind_of(device), driver_of(device), ok, reason)


def _largest_error(device: Any, source: str, target: str) -> float:
    from regamut.engine.opencl import OpenClEngine

    method = find_method(DEFAULT_METHOD)
    model = method.model(Conversion(ConversionSpec.of(source, target)), method.settings({}))
    plan = model.kernel_plan()
    assert plan is not None
    frame = np.random.default_rng(0).random((45, 301, 4), np.float32)
    found, expected = np.empty_like(frame), np.empty_like(frame)
    OpenClEngine(model.conversion, plan, open_device(device)).map(frame, False, None, 1.0, found)
    ReferenceEngine(model).map(frame, False, None, 1.0, expected)
    return float(np.abs(found - expected).max())
