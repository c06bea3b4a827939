"""One OpenCL device: its kernels, its workspaces, and how its work is shared out."""

import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyopencl as cl

from regamut.engine.programs import build
from regamut.engine.workspace import Workspace
from regamut.errors import JobError

_GROUP = 64  # work items along a row, where each takes one pixel
_CELL_GROUP = 32  # work items that share a cell; opencl/measure.cl has room for this many
_WORKSPACES = 3  # one frame going there, one being mapped, and one coming back


class Device:
    """`width` and `shares_memory` are given only to run the kernels as another kind of device would."""

    def __init__(self, device: Any, width: int | None = None, shares_memory: bool | None = None) -> None:
        self.name = str(device.name).strip()
        self.largest_buffer = int(device.max_mem_alloc_size)
        self.is_pocl_cpu = is_pocl_cpu(device)
        self.width = width or (
            1 if not self.is_pocl_cpu else 16 if device.native_vector_width_float >= 16 else 8
        )
        self.shares_memory = bool(device.host_unified_memory) if shares_memory is None else shares_memory
        self.context = cl.Context([device])
        self._kernels: dict[str, dict[str, Any]] = {}
        self._typed: set[Any] = set()
        self._idle: list[Workspace] = []
        self._places = threading.Semaphore(_WORKSPACES)
        self._building, self._lock = threading.Lock(), threading.Lock()

    def kernels(self, model_source: str, measures: int) -> Mapping[str, Any]:
        """A model's kernels, by name. They are one program, because even a cached build takes 0.1 s."""
        with self._building:
            if model_source not in self._kernels:
                files = ["apply.cl", "measure.cl", "surround.cl"] if measures else ["apply.cl"]
                options = [f"-DWIDTH={self.width}", f"-DMEASURES={measures}", "-cl-denorms-are-zero"]
                program = build(self.context, [model_source, *files], options)
                self._kernels[model_source] = {
                    kernel.function_name: kernel for kernel in program.all_kernels()
                }
            return self._kernels[model_source]

    @contextmanager
    def workspace(self) -> Iterator[Workspace]:
        """Each has a queue of its own, so one thread's frame crosses while another's is mapped."""
        with self._places, self.reporting_errors():
            with self._lock:
                space = self._idle.pop() if self._idle else Workspace(self.context)
            try:
                yield space
            finally:
                space.finish()
            with self._lock:
                self._idle.append(space)

    def run_rows(
        self, space: Workspace, kernel: Any, columns: int, rows: int, arguments: Sequence[Any]
    ) -> None:
        """A work item takes a whole row with vectors, and one column of it without."""
        group = self._group(kernel, _GROUP)
        self._run(space, kernel, (-(-columns // group), group, rows), arguments)

    def run_cells(
        self, space: Workspace, kernel: Any, columns: int, rows: int, arguments: Sequence[Any]
    ) -> None:
        """A work item takes a whole row of cells with vectors. Without, a group shares one cell."""
        self._run(space, kernel, (columns, self._group(kernel, _CELL_GROUP), rows), arguments)

    def _group(self, kernel: Any, wanted: int) -> int:
        """Groups have one size, because PoCL compiles again for each. A kernel ignores the spare items."""
        if self.width > 1:
            return 1
        most = kernel.get_work_group_info(cl.kernel_work_group_info.WORK_GROUP_SIZE, self.context.devices[0])
        return min(wanted, int(most))

    def _run(
        self, space: Workspace, kernel: Any, shape: tuple[int, int, int], arguments: Sequence[Any]
    ) -> None:
        groups, group, rows = shape
        with self._lock:  # a kernel holds its arguments, so threads take turns
            if kernel not in self._typed:  # untyped, each number costs pyopencl a C++ exception
                kernel.set_scalar_arg_dtypes([_scalar_type(argument) for argument in arguments])
                self._typed.add(kernel)
            kernel.set_args(*arguments)
            cl.enqueue_nd_range_kernel(
                space.queue, kernel, (groups * group if self.width == 1 else 1, rows), (group, 1)
            )

    @contextmanager
    def reporting_errors(self) -> Iterator[None]:
        try:
            yield
        except cl.Error as error:
            cause = str(error).strip().splitlines()[0]
            raise JobError(f"OpenCL failed on {self.name} ({cause}); choose another device") from error


def is_pocl_cpu(device: Any) -> bool:
    """The one kind of device for which the kernels are built with vectors."""
    return "Portable" in device.platform.name and bool(device.type & cl.device_type.CPU)


def _scalar_type(argument: object) -> np.dtype[Any] | None:
    if isinstance(argument, bytes):
        return np.dtype((np.void, len(argument)))
    return argument.dtype if isinstance(argument, np.generic) else None
