"""A frame on a device, and the kernels that measure and map it."""

import math
import struct
from dataclasses import dataclass
from typing import Any

import numpy as np

from regamut.engine.buffers import DeviceFrame, target_frame
from regamut.engine.coding import flatten
from regamut.engine.device import Device
from regamut.engine.workspace import Workspace
from regamut.methods.grid import Fields, Grid, KernelPlan, Params, Window
from regamut.pixels import Floats, PixelFaults, Pixels

_SPARE_FLOATS = 32  # after planes and rows that are read in vectors


@dataclass
class DeviceProbe:
    device: Device
    space: Workspace
    plan: KernelPlan
    source: DeviceFrame
    width: int
    height: int
    codings: Any
    premultiplied: np.int32

    def measure(self, grid: Grid, params: Params) -> Floats:
        return self.space.download(self._measure(grid, params), self._shape(grid))

    def surround(self, grid: Grid, params: Params, across: Floats, down: Floats) -> tuple[Floats, Floats]:
        device, space, shape = self.device, self.space, self._shape(grid)
        taps, means = space.constants("taps", flatten([across, down])), self._measure(grid, params)
        lines, pitch = shape[0] * grid.rows, grid.columns + len(across) + _SPARE_FLOATS
        between, blurred = space.buffer("between", 4 * lines * pitch), self._planes("blurred", grid)
        sizes = [
            np.int32(size) for size in (grid.columns, grid.rows, pitch, len(across) // 2, len(down) // 2)
        ]
        device.run_rows(space, self._kernel("blur_down"), pitch, lines, [means, *sizes, taps, between])
        device.run_rows(
            space, self._kernel("blur_across"), grid.columns, lines, [between, *sizes, taps, blurred]
        )
        return space.download(means, shape), space.download(blurred, shape)

    def map(self, fields: Fields, window: Window, out: Pixels) -> PixelFaults:
        space, faults = self.space, np.empty(2, np.int32)
        spare = np.zeros(_SPARE_FLOATS, np.float32)
        planes = space.upload("fields", np.concatenate([fields.planes.ravel(), spare], dtype=np.float32))
        params, counts = space.constants("mapping", flatten(fields.params)), space.upload("faults", spare[:2])
        with target_frame(out, self.device, space) as target:
            frames = [*self.source, *target, self.codings, self.premultiplied]
            arguments = [*frames, planes, _field_grid(fields, window), params, counts]
            self.device.run_rows(space, self._kernel("apply"), window.width, window.height, arguments)
            counted = space.copy(faults, counts)
        counted()
        return PixelFaults(*map(int, faults))

    def _measure(self, grid: Grid, params: Params) -> Any:
        means, constants = self._planes("means", grid), self.space.constants("measuring", flatten(params))
        cell_height = np.float32(self.height * grid.overhang / grid.rows)
        cells = np.int32(grid.columns), np.int32(grid.rows), cell_height, np.int32(grid.row_step)
        arguments = [*self.source, self.codings, self.premultiplied, *cells, constants, means]
        self.device.run_cells(self.space, self._kernel("measure"), grid.columns, grid.rows, arguments)
        return means

    def _kernel(self, name: str) -> Any:
        return self.device.kernels(self.plan.source, self.plan.measure_count)[name]

    def _shape(self, grid: Grid) -> tuple[int, int, int]:
        return self.plan.measure_count, grid.rows, grid.columns

    def _planes(self, role: str, grid: Grid) -> Any:
        return self.space.buffer(role, 4 * (math.prod(self._shape(grid)) + _SPARE_FLOATS))


def _field_grid(fields: Fields, window: Window) -> bytes:
    """A `FieldGrid` of opencl/fields.cl."""
    _, rows, columns = fields.planes.shape
    x_scale, y_scale = columns / window.frame_width, rows / fields.overhang / window.frame_height
    x_offset = (x_scale - 1) / 2
    y_offset = (y_scale * (1 - window.frame_height) + rows - 1) / 2
    return struct.pack("=4i4f", columns, rows, window.x, window.y, x_scale, x_offset, y_scale, y_offset)
