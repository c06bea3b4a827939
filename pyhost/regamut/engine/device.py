"""One OpenCL device: its queue, its memory, and how its work is shared out."""

import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyopencl as cl

from regamut.engine.programs import build
from regamut.errors import JobError
from regamut.pixels import Floats

_GROUP = 64  # work items along a row, where each takes one pixel
_SPARE_BUFFERS = 4


class Device:
    """`width` and `shares_memory` are given only to run the kernels as another kind of device would."""

    def __init__(self, device: Any, width: int | None = None, shares_memory: bool | None = None) -> None:
        self.name = str(device.name).strip()
        self.largest_buffer = int(device.max_mem_alloc_size)
        pocl_cpu = "Portable" in device.platform.name and bool(device.type & cl.device_type.CPU)
        self.width = width or (1 if not pocl_cpu else 16 if device.native_vector_width_float >= 16 else 8)
        # Other drivers may copy a wrapped array, and would then overwrite the neighbours of a tile.
        self.shares_memory = pocl_cpu if shares_memory is None else shares_memory
        self.context = cl.Context([device])
        self.queue = cl.CommandQueue(self.context)
        self._kernels: dict[str, dict[str, Any]] = {}
        self._typed: set[Any] = set()
        self._spare: list[Any] = []
        self._building, self._lock = threading.Lock(), threading.Lock()

    def kernels(self, model_source: str, measures: int) -> Mapping[str, Any]:
        """A model's kernels, by name. They are one program, because even a cached build takes 0.1 s."""
        with self._building:
            if model_source not in self._kernels:
                names = ["apply", "measure", "surround"] if measures else ["apply"]
                options = [f"-DWIDTH={self.width}", f"-DMEASURES={measures}", "-cl-denorms-are-zero"]
                program = build(self.context, [model_source, *(f"{name}.cl" for name in names)], options)
                self._kernels[model_source] = {name: cl.Kernel(program, name) for name in names}
            return self._kernels[model_source]

    def run_rows(self, kernel: Any, columns: int, rows: int, arguments: Sequence[Any]) -> None:
        """A work item takes a whole row with vectors, and one column of it without."""
        self.run(kernel, 1 if self.width > 1 else columns, rows, arguments)

    def run(self, kernel: Any, columns: int, rows: int, arguments: Sequence[Any]) -> None:
        """Groups have one size, because PoCL compiles again for each. A kernel ignores the spare items."""
        group = 1
        if self.width == 1:
            group = min(
                _GROUP,
                kernel.get_work_group_info(cl.kernel_work_group_info.WORK_GROUP_SIZE, self.queue.device),
            )
        with self._lock:  # a kernel holds its arguments, so threads take turns
            if kernel not in self._typed:  # untyped, each number costs pyopencl a C++ exception
                kernel.set_scalar_arg_dtypes([_scalar_type(argument) for argument in arguments])
                self._typed.add(kernel)
            kernel.set_args(*arguments)
            cl.enqueue_nd_range_kernel(self.queue, kernel, (-(-columns // group) * group, rows), (group, 1))

    def allocate(self, size: int) -> Any:
        return cl.Buffer(self.context, cl.mem_flags.READ_WRITE, size)

    def upload(self, values: Any) -> Any:
        return cl.Buffer(self.context, cl.mem_flags.READ_WRITE | cl.mem_flags.COPY_HOST_PTR, hostbuf=values)

    def download(self, buffer: Any, shape: tuple[int, ...], dtype: type = np.float32) -> Floats:
        values: Floats = np.empty(shape, dtype)
        cl.enqueue_copy(self.queue, values, buffer)
        return values

    @contextmanager
    def borrow(self, size: int) -> Iterator[Any]:
        """Device memory for a frame. The latest are kept, so that a shot allocates once."""
        with self._lock:
            buffer = next((spare for spare in self._spare if spare.size == size), None)
            self._spare = [spare for spare in self._spare if spare is not buffer]
        buffer = buffer or self.allocate(size)
        yield buffer
        with self._lock:
            self._spare = [buffer, *self._spare][:_SPARE_BUFFERS]

    @contextmanager
    def reporting_errors(self) -> Iterator[None]:
        try:
            yield
        except cl.Error as error:
            cause = str(error).strip().splitlines()[0]
            raise JobError(f"OpenCL failed on {self.name} ({cause}); choose another device") from error


def _scalar_type(argument: object) -> np.dtype[Any] | None:
    if isinstance(argument, bytes):
        return np.dtype((np.void, len(argument)))
    return argument.dtype if isinstance(argument, np.generic) else None
