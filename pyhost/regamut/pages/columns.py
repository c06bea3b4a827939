"""A column of figures in a table that the reader can sort."""

import json
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

_SIGNIFICANT_DIGITS = 3
_MOST_DECIMALS = 5


@dataclass(frozen=True)
class Cell:
    text: str
    rank: str  # a number as JavaScript reads it; the table sorts by this, best first
    best: bool


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    summary: str
    error: Callable[[float], float] | None = None  # turns a figure so that lower is better, if any way is

    def cells(self, values: Sequence[float]) -> list[Cell]:
        """With one number of decimals, so that the points line up."""
        ranks = [self.error(value) if self.error else value for value in values]
        known = {rank for rank in ranks if not math.isnan(rank)}
        best = min(known) if self.error and len(known) > 1 else None
        largest = max((abs(value) for value in values if math.isfinite(value)), default=0) or 1
        decimals = min(max(_SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(largest)), 1), _MOST_DECIMALS)
        texts = [f"{value:z.{decimals}f}".replace("inf", "∞").replace("nan", "–") for value in values]
        return [Cell(text, json.dumps(rank), rank == best) for text, rank in zip(texts, ranks, strict=True)]
