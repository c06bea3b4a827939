"""The tools that regamut is measured against."""

import os
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import av
import numpy as np
import PyOpenColorIO as ocio

from regamut import Mapper
from regamut.arrays import Pixels

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class FfmpegPerceptual:
    """FFmpeg's `scale` filter with perceptual intent, on 16-bit gamma 2.4 RGB of one size."""

    def __init__(self, width: int, height: int, source: str = "bt2020") -> None:
        self._graph = av.filter.Graph()
        self._graph.link_nodes(
            self._graph.add_buffer(width=width, height=height, format="rgb48le", time_base=Fraction(1, 24)),
            self._graph.add(
                "scale",
                f"in_primaries={source}:out_primaries=bt709:in_transfer=bt709:out_transfer=bt709"
                f":intent=perceptual:threads={CORES}",
            ),
            self._graph.add("format", "rgb48le"),
            self._graph.add("buffersink"),
        ).configure()

    @staticmethod
    def frame(codes: Pixels) -> av.VideoFrame:
        return av.VideoFrame.from_ndarray(np.ascontiguousarray(codes), format="rgb48le")

    def __call__(self, frame: av.VideoFrame) -> av.VideoFrame:
        self._graph.vpush(frame)
        return self._graph.vpull()


class OcioLut:
    """OpenColorIO's tetrahedral 33-point LUT of a mapper's general result, on every core."""

    def __init__(self, mapper: Mapper, size: int = 33) -> None:
        lattice = np.stack(np.indices((size,) * 3), axis=-1).reshape(-1, 3) / (size - 1)
        lut = ocio.Lut3DTransform(gridSize=size, interpolation=ocio.INTERP_TETRAHEDRAL)
        lut.setData(mapper._map_colours(lattice).astype(np.float32).ravel())
        self._processor = ocio.Config.CreateRaw().getProcessor(lut).getDefaultCPUProcessor()
        self._pool = ThreadPoolExecutor(CORES)

    def __call__(self, frame: Pixels, out: Pixels) -> None:
        def apply(source: Pixels, target: Pixels) -> None:
            height, width, channels = source.shape
            self._processor.apply(
                *(ocio.PackedImageDesc(band, width, height, channels) for band in (source, target))
            )

        list(self._pool.map(apply, np.array_split(frame, CORES), np.array_split(out, CORES)))
