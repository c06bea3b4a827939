"""How a job tells of its work."""

from collections.abc import Callable, Iterable
from typing import TypeAlias

from regamut.flags import for_caller

Log: TypeAlias = Callable[[str], None]


def tell(log: Log | None, lines: Iterable[str]) -> None:
    if log:
        for line in lines:
            log(for_caller(line))
