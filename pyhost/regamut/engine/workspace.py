"""A queue and the buffers that go with it, kept from frame to frame."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyopencl as cl
from numpy.typing import NDArray

from regamut.pixels import Floats


class Workspace:
    """One call uses it at a time. Buffers go by their role, and only ever grow."""

    def __init__(self, context: Any) -> None:
        self.queue = cl.CommandQueue(context)
        self._context = context
        self._buffers: dict[str, Any] = {}
        self._pinned: dict[str, NDArray[np.uint8]] = {}
        self._constants: dict[str, bytes] = {}
        self._running: list[Any] = []

    def buffer(self, role: str, size: int) -> Any:
        if role not in self._buffers or self._buffers[role].size < size:
            self._buffers[role] = cl.Buffer(self._context, cl.mem_flags.READ_WRITE, size)
        return self._buffers[role]

    def pinned(self, role: str, size: int) -> NDArray[np.uint8]:
        """Host memory that the device reaches with no copy by the driver, and so while it does other work."""
        if role not in self._pinned or self._pinned[role].size < size:
            memory = cl.Buffer(self._context, cl.mem_flags.READ_WRITE | cl.mem_flags.ALLOC_HOST_PTR, size)
            access = cl.map_flags.READ | cl.map_flags.WRITE
            self._pinned[role], _ = cl.enqueue_map_buffer(self.queue, memory, access, 0, (size,), np.uint8)
        return self._pinned[role][:size]

    def copy(self, to: Any, source: Any, **place: Any) -> Callable[[], None]:
        """Starts a copy between an array and a buffer, and gives the call that waits for it."""
        event = cl.enqueue_copy(self.queue, to, source, is_blocking=False, **place)
        self._running.append(event)  # pyopencl would wait as soon as the event was dropped
        wait: Callable[[], None] = event.wait
        return wait

    def upload(self, role: str, values: NDArray[Any]) -> Any:
        buffer = self.buffer(role, values.nbytes)
        self.copy(buffer, values)
        return buffer

    def constants(self, role: str, values: NDArray[Any]) -> Any:
        """For values that no kernel changes: they are not sent again."""
        if self._constants.get(role) != values.tobytes():
            self.upload(role, values)
            self._constants[role] = values.tobytes()
        return self._buffers[role]

    def download(self, buffer: Any, shape: tuple[int, ...], dtype: type = np.float32) -> Floats:
        values: Floats = np.empty(shape, dtype)
        self.copy(values, buffer)()
        return values

    def finish(self) -> None:
        self.queue.finish()
        self._running.clear()
