"""Notes go to standard error, figures to standard output."""

import json
import sys


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def print_json(figures: object) -> None:
    print(json.dumps(figures, indent=2, allow_nan=False))
