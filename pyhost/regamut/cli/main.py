"""The `regamut` command: finds the sub-command's module, and turns errors into exit statuses."""

import atexit
import gc
import os
import sys
import warnings
from collections.abc import Sequence

from regamut.cli import console
from regamut.cli.parser import parse
from regamut.cli.windows import prepare_process
from regamut.errors import InputError, RegamutError
from regamut.flags import on_command_line


def command() -> int:
    """`main`, in a process of its own. A program that calls `main` keeps its own settings."""
    prepare_process()
    # Our matrices are small, and BLAS threads that wait for more would take cores from the kernels.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Searching the imported modules for garbage, again and again, slows the start.
    gc.set_threshold(50_000)
    status = None

    @atexit.register  # before any other, so that it runs after them
    def leave() -> None:
        """Taking the modules apart would be a seventh of a still's time."""
        if status is not None:
            for stream in filter(None, (sys.stdout, sys.stderr)):
                stream.flush()
            os._exit(status)

    status = main(sys.argv[1:])
    return status


@on_command_line()
def main(words: Sequence[str]) -> int:
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: console.alert(f"warning: {message}")
            return _run([word for word in words if word != "--debug"])
    except KeyboardInterrupt:
        console.alert("regamut: interrupted")
        return 130
    except Exception as error:
        if "--debug" in words:
            raise
        if isinstance(error, MemoryError):
            console.alert("regamut: out of memory; close other programs, or use a machine with more")
            return 1
        known = isinstance(error, RegamutError | OSError)
        console.alert(f"regamut: {error}" if known else f"regamut: unexpected {error!r}; --debug shows where")
        return 2 if isinstance(error, InputError) else 1


def _run(words: list[str]) -> int:
    args = parse(words)
    with console.quietly(bool(args.quiet)):
        return int(args.run(args))
