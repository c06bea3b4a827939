"""Frames as the kernels see them: wrapped where they lie on a CPU, and copied to any other device."""

import ctypes
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import pyopencl as cl

from regamut.engine.device import Device
from regamut.errors import JobError
from regamut.pixels import Pixels

_KERNEL_TYPES = [np.dtype(name) for name in ("uint8", "uint16", "float16", "float32")]  # as in pixels.cl


class DeviceFrame(NamedTuple):
    buffer: Any
    layout: bytes  # a `Layout` of opencl/pixels.cl


def kernel_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    native = dtype.newbyteorder("=")
    return native if native in _KERNEL_TYPES else np.dtype(np.float32)


def is_direct(frame: Pixels, device: Device) -> bool:
    """Whether the device can take the array as it is."""
    if frame.dtype not in _KERNEL_TYPES or not frame.flags.aligned:
        return False
    if device.shares_memory:
        return bool(frame[0].flags.c_contiguous and _extent(frame) <= device.largest_buffer)
    return frame.flags.c_contiguous


@contextmanager
def source_frame(frame: Pixels, device: Device) -> Iterator[DeviceFrame]:
    if not is_direct(frame, device):
        frame = _packed(frame)
    with _on_device(frame, device) as held:
        if not device.shares_memory:
            cl.enqueue_copy(device.queue, held.buffer, frame)
        yield held


@contextmanager
def target_frame(out: Pixels, device: Device) -> Iterator[DeviceFrame]:
    """`out` holds what the kernels wrote once the block ends."""
    written = out if is_direct(out, device) else np.empty(out.shape, kernel_type(out.dtype))
    with _on_device(written, device) as held:
        yield held
        if not device.shares_memory:
            cl.enqueue_copy(device.queue, written, held.buffer)
    if written is not out:
        out[...] = written


@contextmanager
def _on_device(frame: Pixels, device: Device) -> Iterator[DeviceFrame]:
    height, width, channels = frame.shape
    pitch, size = frame.strides[0] if height > 1 else 0, _extent(frame)
    if size > device.largest_buffer:
        raise JobError(f"a {width}x{height} frame is too large for {device.name}; choose another device")
    offset = max(0, -pitch * (height - 1))
    layout = struct.pack("=2q4i", offset, pitch, width, height, _KERNEL_TYPES.index(frame.dtype), channels)
    if not device.shares_memory:
        with device.borrow(size) as buffer:
            yield DeviceFrame(buffer, layout)
        return
    memory = (ctypes.c_char * size).from_address(frame.ctypes.data - offset)
    flags = cl.mem_flags.READ_WRITE | cl.mem_flags.USE_HOST_PTR
    try:
        yield DeviceFrame(cl.Buffer(device.context, flags, hostbuf=memory), layout)
    except BaseException:  # such as Ctrl-C: the array must outlive the kernels that use it
        device.queue.finish()
        raise


def _extent(frame: Pixels) -> int:
    return int(abs(frame.strides[0]) * (len(frame) - 1) + frame[0].nbytes)


def _packed(frame: Pixels) -> Pixels:
    if frame.dtype.itemsize == 8:
        largest = np.finfo(np.float32).max
        frame = np.where(np.isfinite(frame), np.clip(frame, -largest, largest), frame)
    with np.errstate(invalid="ignore"):  # a signalling NaN
        return np.array(frame, kernel_type(frame.dtype), order="C")
