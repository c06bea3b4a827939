"""Working on a picture a few rows at a time, which keeps NumPy's temporaries small and in the cache."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Result = TypeVar("Result")


def row_bands(shape: Sequence[int], pixels: int = 1 << 16, multiple: int = 1) -> list[slice]:
    """Bands of about so many pixels, of a picture whose shape starts with its height and width."""
    height, width = shape[:2]
    rows = multiple * max(1, pixels // (multiple * width))
    return [slice(top, min(top + rows, height)) for top in range(0, height, rows)]


def on_every_core(work: Callable[[slice], Result], bands: Sequence[slice]) -> list[Result]:
    with ThreadPoolExecutor(core_count()) as threads:
        return list(threads.map(work, bands))


def core_count() -> int:
    """Those that this process may use, which on a farm is often not all."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
