"""The `regamut` command: finds the sub-command's module, and turns errors into exit statuses."""

import argparse
import atexit
import gc
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from regamut.cli.console import note
from regamut.cli.windows import prepare_process
from regamut.errors import InputError, RegamutError
from regamut.version import __version__

# Each has a module here with `configure(parser)` and `run(args) -> int`, imported only when called.
COMMANDS = {
    "demo": "make a small shot and run the main jobs on it",
    "map": "map a still, a sequence or a video to another colour space",
    "analyse": "find the shots, and store each one's statistics",
    "bake": "bake a shot's result into a 3D LUT",
    "check": "report how much lies outside a gamut, and where",
    "compare": "compare methods and LUTs on a page",
    "study": "run and score a blind pair comparison",
    "farm-job": "write an Open Job Description template for a render farm",
    "plugin": "install or remove the OpenFX node",
    "doctor": "list the devices, and test them and the node",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")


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


def main(words: Sequence[str]) -> int:
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: note(f"warning: {message}")
            return _run([word for word in words if word != "--debug"] or ["--help"])
    except KeyboardInterrupt:
        note("regamut: interrupted")
        return 130
    except Exception as error:
        if "--debug" in words:
            raise
        if isinstance(error, MemoryError):
            note("regamut: out of memory; close other programs, or use a machine with more")
            return 1
        known = isinstance(error, RegamutError | OSError)
        note(f"regamut: {error}" if known else f"regamut: unexpected {error!r}; --debug shows where")
        return 2 if isinstance(error, InputError) else 1


def _run(words: list[str]) -> int:
    # Abbreviated flags would become promises that a later flag could break.
    parser = _Parser(prog="regamut", description="A gamut mapper for cinema.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"regamut {__version__}")
    parser.add_argument("--debug", action="store_true", help="show a traceback with an error")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name == words[0]:
            module = import_module(f"regamut.cli.{name.replace('-', '_')}")
            module.configure(command)
            command.set_defaults(run=module.run)
    args = parser.parse_args(words)
    return int(args.run(args))
