"""The OpenCL path: a model's kernel plan, run on one device."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from regamut.bands import row_bands
from regamut.colour.conversion import Conversion
from regamut.engine import coding
from regamut.engine.buffers import source_frame
from regamut.engine.device import Device
from regamut.engine.probe import DeviceProbe
from regamut.methods.grid import Fields, KernelPlan, Probe, Statistics, Window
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


class OpenClEngine:
    def __init__(self, conversion: Conversion, plan: KernelPlan, device: Device) -> None:
        self.name = device.name
        self._conversion, self._plan, self._device = conversion, plan, device
        self._on_host = not coding.runs_in_kernels(conversion)
        self._codings = {
            kind: coding.codings(conversion, float(np.finfo(kind).max)) for kind in ("float16", "float32")
        }
        with device.reporting_errors():
            device.kernels(plan.source, plan.measure_count)

    def statistics(self, frame: Pixels, premultiplied: bool) -> Statistics:
        with self._probe(self._for_kernels(frame, premultiplied), premultiplied) as probe:
            return self._plan.probe_statistics(probe)

    def analyse(
        self, frame: Pixels, premultiplied: bool, shot: Statistics | None, pixel_aspect: float
    ) -> Fields:
        with self._probe(self._for_kernels(frame, premultiplied), premultiplied) as probe:
            return self._plan.fields(probe, shot, pixel_aspect)

    def apply(
        self, tile: Pixels, premultiplied: bool, state: Fields, window: Window, out: Pixels
    ) -> PixelFaults:
        return self._map(tile, premultiplied, lambda _: state, window, out)

    def map(
        self, frame: Pixels, premultiplied: bool, shot: Statistics | None, pixel_aspect: float, out: Pixels
    ) -> PixelFaults:
        def fields_of(probe: Probe) -> Fields:
            return self._plan.fields(probe, shot, pixel_aspect)

        return self._map(frame, premultiplied, fields_of, Window.whole(frame), out)

    def _for_kernels(self, frame: Pixels, premultiplied: bool) -> Pixels:
        if not self._on_host:
            return frame
        light = np.empty((*frame.shape[:2], 3), np.float32)
        for rows in row_bands(frame.shape):
            light[rows] = self._conversion.source.decode(straight_colour(frame[rows], premultiplied)[0])
        return light

    @contextmanager
    def _probe(
        self, frame: Pixels, premultiplied: bool, output_type: str = "float32"
    ) -> Iterator[DeviceProbe]:
        device, (height, width, channels) = self._device, frame.shape
        with device.workspace() as space, source_frame(frame, device, space) as source:
            codings = space.constants("codings", self._codings.get(output_type, self._codings["float32"]))
            flag = np.int32(premultiplied and channels == 4)
            yield DeviceProbe(device, space, self._plan, source, width, height, codings, flag)

    def _map(
        self,
        tile: Pixels,
        premultiplied: bool,
        fields_of: Callable[[Probe], Fields],
        window: Window,
        out: Pixels,
    ) -> PixelFaults:
        source = self._for_kernels(tile, premultiplied)
        target = source if self._on_host else out
        # Single precision would change an alpha of float64.
        alpha = tile[..., 3:].copy() if 8 in (source.itemsize, target.itemsize) else None
        with self._probe(source, premultiplied, target.dtype.name) as probe:
            faults = probe.map(fields_of(probe), window, target)
        if alpha is not None:
            copy_alpha(alpha, out[..., 3:])
        return self._encode(target, tile, premultiplied, out) if self._on_host else faults

    def _encode(self, light: Floats, tile: Pixels, premultiplied: bool, out: Pixels) -> PixelFaults:
        faults = PixelFaults()
        for rows in row_bands(tile.shape):
            faults.add(count_faults(to_signal(tile[rows, :, :3])))
            factor = straight_colour(tile[rows], premultiplied)[1] if premultiplied else 1.0
            signal = self._conversion.target.encode(light[rows].astype(np.float64))
            out[rows, :, :3] = to_codes(signal * factor, out.dtype)
        copy_alpha(tile[..., 3:], out[..., 3:])
        return faults
