"""The OpenCL path: a model's kernel plan, run on one device."""

import math
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from regamut.colour.conversion import Conversion
from regamut.engine import coding
from regamut.engine.buffers import DeviceFrame, source_frame, target_frame
from regamut.engine.device import Device
from regamut.methods.grid import Fields, Grid, KernelPlan, Params, Statistics, Window
from regamut.pixels import (
    Floats,
    PixelFaults,
    Pixels,
    copy_alpha,
    count_faults,
    straight_colour,
    to_codes,
    to_signal,
)

_SPARE_FLOATS = 32  # after planes that are read in vectors


class OpenClEngine:
    def __init__(self, conversion: Conversion, plan: KernelPlan, device: Device) -> None:
        self.name = device.name
        self._conversion, self._plan, self._device = conversion, plan, device
        source, target = conversion.source, conversion.target
        # The kernels lack colour-science's curves. For those the host decodes and encodes.
        self._on_host = not (coding.runs_in_kernels(source) and coding.runs_in_kernels(target))
        with device.reporting_errors():
            self._apply = device.kernels(plan.source, plan.measure_count)["apply"]
            self._codings = {kind: self._upload_codings(kind) for kind in ("float16", "float32")}

    def statistics(self, frame: Pixels, premultiplied: bool) -> Statistics:
        with self._probe(frame, premultiplied) as probe:
            return self._plan.probe_statistics(probe)

    def analyse(
        self, frame: Pixels, premultiplied: bool, shot: Statistics | None, pixel_aspect: float
    ) -> Fields:
        with self._probe(frame, premultiplied) as probe:
            return self._plan.fields(probe, shot, pixel_aspect)

    def apply(
        self, tile: Pixels, premultiplied: bool, state: Fields, window: Window, out: Pixels
    ) -> PixelFaults:
        with self._probe(tile, premultiplied) as probe:
            return self._map(tile, premultiplied, probe, state, window, out)

    def map(
        self, frame: Pixels, premultiplied: bool, shot: Statistics | None, pixel_aspect: float, out: Pixels
    ) -> PixelFaults:
        with self._probe(frame, premultiplied) as probe:
            fields = self._plan.fields(probe, shot, pixel_aspect)
            return self._map(frame, premultiplied, probe, fields, Window.whole(frame), out)

    def _upload_codings(self, output_type: str) -> Any:
        if self._on_host:
            return self._device.upload(coding.flatten([coding.unchanged()] * 2))
        largest = float(np.finfo(output_type).max)
        sides = coding.decoding(self._conversion.source), coding.encoding(self._conversion.target, largest)
        return self._device.upload(coding.flatten(sides))

    @contextmanager
    def _probe(self, frame: Pixels, premultiplied: bool) -> Iterator["_Probe"]:
        if self._on_host:
            frame = self._conversion.source.decode(straight_colour(frame, premultiplied)[0]).astype(
                np.float32
            )
        with self._device.reporting_errors(), source_frame(frame, self._device) as source:
            flag = np.int32(premultiplied and frame.shape[2] == 4)
            yield _Probe(self._device, self._plan, frame, source, self._codings["float32"], flag)

    def _map(
        self, tile: Pixels, premultiplied: bool, probe: "_Probe", fields: Fields, window: Window, out: Pixels
    ) -> PixelFaults:
        if not self._on_host:
            # Single precision would change an alpha of float64.
            alpha = tile[..., 3:].copy() if 8 in (tile.itemsize, out.itemsize) else None
            faults = self._run(probe, fields, window, out)
            if alpha is not None:
                copy_alpha(alpha, out[..., 3:])
            return faults
        light = np.empty((*tile.shape[:2], 3), np.float32)
        self._run(probe, fields, window, light)
        faults, factor = count_faults(to_signal(tile[..., :3])), straight_colour(tile, premultiplied)[1]
        out[..., :3] = to_codes(self._conversion.target.encode(light.astype(np.float64)) * factor, out.dtype)
        copy_alpha(tile[..., 3:], out[..., 3:])
        return faults

    def _run(self, probe: "_Probe", fields: Fields, window: Window, out: Pixels) -> PixelFaults:
        device = self._device
        codings = self._codings.get(out.dtype.name, self._codings["float32"])
        planes = device.upload(
            np.concatenate([fields.planes.ravel(), np.zeros(_SPARE_FLOATS)], dtype=np.float32)
        )
        params, counts = device.upload(coding.flatten(fields.params)), device.upload(np.zeros(2, np.int32))
        grid = _field_grid(fields, window)
        with target_frame(out, device) as target:
            arguments = [*probe.source, *target, codings, probe.premultiplied, planes, grid, params, counts]
            device.run_rows(self._apply, window.width, window.height, arguments)
            return PixelFaults(*map(int, device.download(counts, (2,), np.int32)))


class _Probe:
    """A frame on the device."""

    def __init__(
        self,
        device: Device,
        plan: KernelPlan,
        frame: Pixels,
        source: DeviceFrame,
        codings: Any,
        premultiplied: Any,
    ) -> None:
        self.height, self.width, _ = frame.shape
        self.source, self.premultiplied = source, premultiplied
        self._device, self._plan, self._codings = device, plan, codings
        self._kernels = device.kernels(plan.source, plan.measure_count)

    def measure(self, grid: Grid, params: Params) -> Floats:
        return self._device.download(self._measure(grid, params), self._shape(grid))

    def surround(self, grid: Grid, params: Params, across: Floats, down: Floats) -> tuple[Floats, Floats]:
        device, shape = self._device, self._shape(grid)
        taps, blurred = device.upload(coding.flatten([across, down])), self._planes(grid)
        means = self._measure(grid, params)
        radii = np.int32(len(across) // 2), np.int32(len(down) // 2)
        arguments = [means, np.int32(grid.columns), np.int32(grid.rows), taps, *radii, blurred]
        device.run(self._kernels["surround"], grid.rows, shape[0], arguments)
        return device.download(means, shape), device.download(blurred, shape)

    def _measure(self, grid: Grid, params: Params) -> Any:
        device, means = self._device, self._planes(grid)
        cell_height = np.float32(self.height * grid.overhang / grid.rows)
        cells = np.int32(grid.columns), np.int32(grid.rows), cell_height, np.int32(grid.row_step)
        arguments = [
            *self.source,
            self._codings,
            self.premultiplied,
            *cells,
            device.upload(coding.flatten(params)),
            means,
        ]
        device.run_rows(self._kernels["measure"], grid.columns, grid.rows, arguments)
        return means

    def _shape(self, grid: Grid) -> tuple[int, int, int]:
        return self._plan.measure_count, grid.rows, grid.columns

    def _planes(self, grid: Grid) -> Any:
        return self._device.allocate(4 * (math.prod(self._shape(grid)) + _SPARE_FLOATS))


def _field_grid(fields: Fields, window: Window) -> bytes:
    """A `FieldGrid` of opencl/fields.cl."""
    _, rows, columns = fields.planes.shape
    x_scale, y_scale = columns / window.frame_width, rows / fields.overhang / window.frame_height
    x_offset = (x_scale - 1) / 2
    y_offset = (y_scale * (1 - window.frame_height) + rows - 1) / 2
    return struct.pack("=4i4f", columns, rows, window.x, window.y, x_scale, x_offset, y_scale, y_offset)
