"""`regamut completion`."""

import argparse
from pathlib import Path

_SHELLS = ("bash", "zsh", "tcsh")
_FILES = ("IN", "OUT", "FILE", "CONFIG")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", metavar="SHELL", choices=_SHELLS, help=", ".join(_SHELLS))


def run(args: argparse.Namespace) -> int:
    import shtab

    from regamut.colour.names import GAMUT_NAMES

    parser = args.whole_parser()
    words = {"SPACE": list(GAMUT_NAMES), "GAMUT": list(GAMUT_NAMES)}
    for command in parser.leaves():
        for action in command._actions:
            if action.metavar in words:
                action.choices = words[action.metavar]
            elif action.metavar in _FILES or action.type is Path:
                action.complete = shtab.FILE
    print(shtab.complete(parser, args.shell))
    return 0
