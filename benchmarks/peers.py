"""The tools that regamut is measured against."""

import math
import os
import subprocess
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial
from pathlib import Path

import av
import numpy as np
import pyopencl as cl
import PyOpenColorIO as ocio

from regamut import Mapper
from regamut.engine.choice import find_devices
from regamut.pixels import Floats, Pixels, to_codes, to_signal

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_FFMPEG_NAMES = {
    "p3-d65:gamma2.4": ("smpte432", "bt709"),
    "rec2020": ("bt2020", "bt709"),
    "rec2020:pq": ("bt2020", "smpte2084"),
    "rec2020:hlg": ("bt2020", "arib-std-b67"),
}


class FfmpegPerceptual:
    """FFmpeg's `scale` filter with perceptual intent, from 16-bit RGB of one size to BT.709."""

    def __init__(self, width: int, height: int, source: str = "bt2020", transfer: str = "bt709") -> None:
        self._graph, self._shape = av.filter.Graph(), (height, width, 3)
        self._graph.link_nodes(
            self._graph.add_buffer(width=width, height=height, format="rgb48le", time_base=Fraction(1, 24)),
            self._graph.add(
                "scale",
                f"in_primaries={source}:out_primaries=bt709:in_transfer={transfer}:out_transfer=bt709"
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

    def map_picture(self, signal: Floats) -> Floats:
        """Of any size, a frame's worth at a time: the filter takes seconds to set up for another."""
        codes = to_codes(signal, np.dtype(np.uint16))
        frames = np.resize(codes, (-(-codes.size // math.prod(self._shape)), *self._shape))
        mapped = np.array([self(self.frame(frame)).to_ndarray() for frame in frames])
        return to_signal(np.resize(mapped, codes.shape))


class Libplacebo:
    """libplacebo's default mapping to BT.709, through an FFmpeg that has it and Mesa's software Vulkan."""

    VARIABLE = "REGAMUT_LIBPLACEBO"  # the folder of a conda environment with `ffmpeg` and `mesa-lavapipe`

    def __init__(self, prefix: Path) -> None:
        self._program = prefix / "bin" / "ffmpeg"
        drivers = prefix.glob("share/vulkan/icd.d/lvp_icd*.json")
        self._environment = os.environ | {"VK_ICD_FILENAMES": os.pathsep.join(map(str, drivers))}

    @classmethod
    def find(cls) -> "Libplacebo | None":
        prefix = os.environ.get(cls.VARIABLE)
        return cls(Path(prefix)) if prefix and (Path(prefix) / "bin" / "ffmpeg").is_file() else None

    def __call__(self, signal: Floats, primaries: str, transfer: str) -> Floats:
        """The source's primaries and transfer go by FFmpeg's names."""
        height, width, _ = signal.shape
        rgb = "colorspace=gbr:range=pc"
        filters = (
            f"setparams=color_primaries={primaries}:color_trc={transfer}:{rgb},"
            f"libplacebo=color_primaries=bt709:color_trc=bt709:{rgb}:dithering=none:format=rgb48le"
        )
        raw = ["-f", "rawvideo", "-pix_fmt", "rgb48le"]
        command = [str(self._program), "-v", "error", "-init_hw_device", "vulkan", *raw]
        command += ["-s", f"{width}x{height}", "-i", "-", "-vf", filters, *raw, "-"]
        codes = to_codes(signal, np.dtype(np.uint16)).tobytes()
        run = subprocess.run(command, input=codes, stdout=subprocess.PIPE, env=self._environment, check=True)
        return to_signal(np.frombuffer(run.stdout, "<u2").reshape(signal.shape))


def to_bt709_peers(space: str) -> dict[str, Callable[[Floats], Floats]]:
    """Those that run here, by name. A note is printed for each of the others."""
    primaries, transfer = _FFMPEG_NAMES[space]
    peers: dict[str, Callable[[Floats], Floats]] = {}
    if libplacebo := Libplacebo.find():
        try:
            libplacebo(np.zeros((16, 16, 3)), primaries, transfer)
            peers["libplacebo"] = partial(libplacebo, primaries=primaries, transfer=transfer)
        except (OSError, subprocess.CalledProcessError):
            print(f"\nlibplacebo is skipped: the ffmpeg in {Libplacebo.VARIABLE} could not run it")
    else:
        print(f"\nlibplacebo is skipped: {Libplacebo.VARIABLE} names no environment with it (docs/method.md)")
    try:
        peers["FFmpeg"] = FfmpegPerceptual(512, 512, primaries, transfer).map_picture
    except (av.FFmpegError, ValueError):
        print("\nFFmpeg is skipped: PyAV's has no perceptual intent, which came with FFmpeg 8")
    return peers


class OcioLut:
    """OpenColorIO's tetrahedral 33-point LUT of a mapper's general result, on every core."""

    def __init__(self, mapper: Mapper, size: int = 33) -> None:
        lattice = np.indices((size,) * 3).reshape(3, -1).T / (size - 1)
        lut = ocio.Lut3DTransform(gridSize=size, interpolation=ocio.INTERP_TETRAHEDRAL)
        lut.setData(mapper._transform.map_colours(lattice).astype(np.float32).ravel())
        self._processor = ocio.Config.CreateRaw().getProcessor(lut).getDefaultCPUProcessor()
        self._pool = ThreadPoolExecutor(CORES)

    def __call__(self, frame: Pixels, out: Pixels) -> None:
        def apply(source: Pixels, target: Pixels) -> None:
            height, width, channels = source.shape
            self._processor.apply(
                *(ocio.PackedImageDesc(band, width, height, channels) for band in (source, target))
            )

        list(self._pool.map(apply, np.array_split(frame, CORES), np.array_split(out, CORES)))


class CopyKernel:
    """A kernel that only copies a float RGBA frame: the limit that memory sets."""

    _SOURCE = """__kernel void copy(__global const float* from, __global float* to, int row) {
        for (size_t i = get_global_id(0) * row, end = i + row; i < end; ++i) to[i] = from[i];
    }"""

    def __init__(self, device_name: str, frame: Pixels) -> None:
        context = cl.Context([found for found in find_devices() if found.name.strip() == device_name][:1])
        self._queue, self._kernel = cl.CommandQueue(context), cl.Program(context, self._SOURCE).build().copy
        flags = cl.mem_flags.READ_WRITE | cl.mem_flags.USE_HOST_PTR
        self._buffers = [cl.Buffer(context, flags, hostbuf=array) for array in (frame, np.empty_like(frame))]
        self._rows, self._row = len(frame), np.int32(frame[0].size)

    def __call__(self) -> None:
        self._kernel(self._queue, (self._rows,), (1,), *self._buffers, self._row).wait()
