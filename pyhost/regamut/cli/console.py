"""Notes go to standard error, figures to standard output."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_quiet = False


@contextmanager
def quietly(quiet: bool) -> Iterator[None]:
    global _quiet
    _quiet = quiet
    try:
        yield
    finally:
        _quiet = False


def is_quiet() -> bool:
    return _quiet


def note(text: str) -> None:
    if not _quiet:
        alert(text)


def alert(text: str) -> None:
    """A warning or an error, which --quiet does not hide."""
    print(text, file=sys.stderr, flush=True)


def print_json(figures: object) -> None:
    print(json.dumps(figures, indent=2, allow_nan=False))
