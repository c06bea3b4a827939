"""Frames as the kernels see them: wrapped where they lie on shared memory, and copied to any other."""

import ctypes
import mmap
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import pyopencl as cl

from regamut.bands import row_bands
from regamut.engine.device import Device
from regamut.engine.workspace import Workspace
from regamut.errors import JobError
from regamut.pixels import Pixels

_KERNEL_TYPES = [np.dtype(name) for name in ("uint8", "uint16", "float16", "float32")]  # as in pixels.cl
_BAND_PIXELS = 1 << 20  # cross together, while the host copies the next band


class DeviceFrame(NamedTuple):
    buffer: Any
    layout: bytes  # a `Layout` of opencl/pixels.cl


@contextmanager
def source_frame(frame: Pixels, device: Device, space: Workspace) -> Iterator[DeviceFrame]:
    if device.shares_memory:
        if not _can_wrap(frame, device):
            frame = _pack(frame, np.empty(frame.shape, _kernel_type(frame.dtype)))
        with _wrapped(frame, cl.mem_flags.READ_ONLY, device, space) as (held, _):
            yield held
        return
    staged, held = _staged("source", frame, device, space)
    for rows in row_bands(frame.shape, _BAND_PIXELS):
        space.copy(held.buffer, _pack(frame[rows], staged[rows]), dst_offset=rows.start * staged[0].nbytes)
        space.queue.flush()
    yield held


@contextmanager
def target_frame(out: Pixels, device: Device, space: Workspace) -> Iterator[DeviceFrame]:
    """`out` holds what the kernels wrote once the block ends."""
    if device.shares_memory:
        written = out if _can_wrap(out, device) else np.empty(out.shape, _kernel_type(out.dtype))
        with _wrapped(written, cl.mem_flags.READ_WRITE, device, space) as (held, start):
            yield held
            if not device.is_pocl_cpu:
                _hand_back(written, held.buffer, start, space)
        if written is not out:
            out[...] = written
        return
    staged, held = _staged("target", out, device, space)
    yield held
    bands = row_bands(out.shape, _BAND_PIXELS)
    waits = [
        space.copy(staged[rows], held.buffer, src_offset=rows.start * staged[0].nbytes) for rows in bands
    ]
    for rows, wait in zip(bands, waits, strict=True):
        wait()
        out[rows] = staged[rows]


def _can_wrap(frame: Pixels, device: Device) -> bool:
    if frame.dtype not in _KERNEL_TYPES or not frame.flags.aligned or not frame[0].flags.c_contiguous:
        return False
    return (
        abs(_pitch(frame)) >= frame[0].nbytes and _extent(frame) + 2 * mmap.PAGESIZE <= device.largest_buffer
    )


@contextmanager
def _wrapped(
    frame: Pixels, access: int, device: Device, space: Workspace
) -> Iterator[tuple[DeviceFrame, int]]:
    """With the place of the frame's first byte. Drivers copy an array unless they are given whole pages."""
    lowest = _in_memory_order(frame).ctypes.data
    start = lowest % mmap.PAGESIZE
    size = _checked(-(-(start + _extent(frame)) // mmap.PAGESIZE) * mmap.PAGESIZE, frame, device)
    memory = (ctypes.c_char * size).from_address(lowest - start)
    buffer = cl.Buffer(device.context, access | cl.mem_flags.USE_HOST_PTR, hostbuf=memory)
    try:
        yield DeviceFrame(buffer, _layout(frame, frame.ctypes.data - lowest + start)), start
    finally:  # also after Ctrl-C: the array must outlive the kernels that use it
        space.finish()


def _hand_back(out: Pixels, buffer: Any, start: int, space: Workspace) -> None:
    """A driver may keep a copy of a wrapped array after all. We ask for our own bytes, and no neighbour's."""
    rows, row, pitch = _in_memory_order(out), out[0].nbytes, abs(_pitch(out))
    if pitch == row:
        mapped, _ = cl.enqueue_map_buffer(
            space.queue, buffer, cl.map_flags.READ, start, (out.nbytes,), np.uint8
        )
        mapped.base.release(space.queue)
        return
    memory = (ctypes.c_char * _extent(out)).from_address(rows.ctypes.data)
    origins = {"buffer_origin": (start % pitch, start // pitch), "host_origin": (0, 0)}
    space.copy(
        memory, buffer, **origins, region=(row, len(out)), buffer_pitches=(pitch,), host_pitches=(pitch,)
    )


def _staged(role: str, frame: Pixels, device: Device, space: Workspace) -> tuple[Pixels, DeviceFrame]:
    """An array like the frame in pinned memory, and its place on the device."""
    dtype = _kernel_type(frame.dtype)
    size = _checked(frame.size * dtype.itemsize, frame, device)
    staged = space.pinned(role, size).view(dtype).reshape(frame.shape)
    return staged, DeviceFrame(space.buffer(role, size), _layout(staged, 0))


def _checked(size: int, frame: Pixels, device: Device) -> int:
    if size > device.largest_buffer:
        height, width, _ = frame.shape
        raise JobError(f"a {width}x{height} frame is too large for {device.name}; choose another device")
    return size


def _layout(frame: Pixels, offset: int) -> bytes:
    height, width, channels = frame.shape
    return struct.pack(
        "=2q4i", offset, _pitch(frame), width, height, _KERNEL_TYPES.index(frame.dtype), channels
    )


def _kernel_type(dtype: np.dtype[Any]) -> np.dtype[Any]:
    native = dtype.newbyteorder("=")
    return native if native in _KERNEL_TYPES else np.dtype(np.float32)


def _pitch(frame: Pixels) -> int:
    return int(frame.strides[0] if len(frame) > 1 else frame[0].nbytes)


def _in_memory_order(frame: Pixels) -> Pixels:
    return frame[::-1] if _pitch(frame) < 0 else frame


def _extent(frame: Pixels) -> int:
    return abs(_pitch(frame)) * (len(frame) - 1) + int(frame[0].nbytes)


def _pack(frame: Pixels, packed: Pixels) -> Pixels:
    if frame.dtype.itemsize == 8:
        largest = np.finfo(np.float32).max
        frame = np.where(np.isfinite(frame), np.clip(frame, -largest, largest), frame)
    with np.errstate(invalid="ignore"):  # a signalling NaN
        packed[...] = frame
    return packed
