"""Another checkout's `Mapper`, in a process of its own, so that it can take turns with this one's.

As a program it is that process, and uses only what the first release had.
"""

import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from regamut import Mapper


class Rival:
    def __init__(self, python: Path) -> None:
        self._process = subprocess.Popen([python, __file__], stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def prepare(self, options: dict[str, str | None], frame: NDArray[np.float32]) -> None:
        self._ask((options, frame))

    def __call__(self) -> None:
        self._ask(None)

    def _ask(self, request: object) -> None:
        assert self._process.stdin and self._process.stdout
        pickle.dump(request, self._process.stdin, protocol=5)
        self._process.stdin.flush()
        if not self._process.stdout.read(1):
            raise SystemExit("The other checkout has stopped")


def _serve() -> None:
    options: Any
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        if request := pickle.load(sys.stdin.buffer):
            options, sent = request
            # A copy lies in NumPy's own memory, with its large pages, as the frame of the other side does.
            mapper, frame, out = Mapper(**options), sent.copy(), np.empty_like(sent)
        else:
            mapper.apply(frame, out=out)
        sys.stdout.buffer.write(b".")
        sys.stdout.flush()


if __name__ == "__main__":
    _serve()
