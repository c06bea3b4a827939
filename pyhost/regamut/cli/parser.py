"""The command line's parser: short help that opens with examples, and a suggestion for a slip."""

import argparse
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from difflib import get_close_matches
from importlib import import_module
from typing import Any, NoReturn

from regamut.cli.commands import COMMANDS, FIRST_EXAMPLES, OTHER_SPELLINGS, STEPS
from regamut.cli.flags import ControlAction, add_flags
from regamut.errors import InputError
from regamut.version import __version__


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # Abbreviated flags would become promises that a later flag could break.
        options.update(allow_abbrev=False, formatter_class=_Formatter)
        super().__init__(**options)

    @property
    def flags(self) -> dict[str, argparse.Action]:
        return self._option_string_actions

    @property
    def steps(self) -> dict[str, "Parser"]:
        """Its commands, or a command's own steps."""
        found = (action for action in self._actions if isinstance(action, argparse._SubParsersAction))
        return next((action.choices for action in found), {})

    def leaves(self) -> Iterator["Parser"]:
        if not self.steps:
            yield self
        for step in self.steps.values():
            yield from step.leaves()

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see '{self.prog} --help'")


class _Formatter(argparse.RawDescriptionHelpFormatter):
    def __init__(self, prog: str) -> None:
        super().__init__(prog, max_help_position=26)

    def add_argument(self, action: argparse.Action) -> None:
        if not isinstance(action, ControlAction):
            super().add_argument(action)


def build_parser(wanted: Collection[str] = COMMANDS) -> Parser:
    """Only the commands that are wanted get their flags, because each has a module to load."""
    description = _description("A gamut mapper for cinema", "regamut", FIRST_EXAMPLES)
    parser = Parser(prog="regamut", usage="regamut COMMAND [options]", description=description)
    parser.add_argument("--version", action="version", version=f"regamut {__version__}")
    parser.add_argument("--debug", action="store_true", help="show a traceback with an error")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True, prog="regamut")
    for name, about in COMMANDS.items():
        command = commands.add_parser(name, help=about.summary)
        if name in wanted:
            module = import_module(f"regamut.cli.{name.replace('-', '_')}")
            module.configure(command)
            command.set_defaults(run=module.run, whole_parser=build_parser)
            for leaf in command.leaves():
                add_flags(leaf, "quiet")
            for each in (command, *command.steps.values()):
                _introduce(each)
    return parser


def parse(words: Sequence[str]) -> argparse.Namespace:
    words = list(words or ["--help"])
    if words[0] == "help":
        words = [*words[1:], "--help"]
    words[0] = OTHER_SPELLINGS.get(words[0], words[0])
    if "--frames" in words[:-1]:  # argparse would take negative frames, as in -5-10, for a flag
        place = words.index("--frames")
        if re.match(r"-\d", words[place + 1]):
            words[place : place + 2] = [f"--frames={words[place + 1]}"]
    parser = build_parser(words[:1])
    meant = _parser_meant(parser, words)
    _check_flags(meant, words)
    args, spare = parser.parse_known_args(words)
    if spare:
        meant.error(_too_many(words, spare))
    return args


def _introduce(parser: Parser) -> None:
    about = (COMMANDS | STEPS)[parser.prog.removeprefix("regamut ")]
    parser.usage = " ".join(filter(None, (parser.prog, about.usage, "[options]")))
    parser.description = _description(about.summary, parser.prog, about.examples)


def _description(summary: str, program: str, examples: Iterable[str]) -> str:
    lines = (f"  {program} {example}".rstrip() for example in examples)
    return "\n".join([f"{summary[0].upper()}{summary[1:]}. For example:", *lines])


def _parser_meant(parser: Parser, words: Sequence[str]) -> Parser:
    """That of the command and the step which the first words name."""
    for word in words:
        if not parser.steps or word.startswith("-"):
            break
        if word not in parser.steps:
            parser.error(f"there is no command {word!r}{_hint(word, parser.steps)}")
        parser = parser.steps[word]
    return parser


def _check_flags(parser: Parser, words: Sequence[str]) -> None:
    """Before argparse does, which would first miss the required flag that was mistyped."""
    for word in words[: words.index("--") if "--" in words else None]:
        flag = word.partition("=")[0]
        if flag.startswith("--") and " " not in flag and flag not in parser.flags:
            parser.error(f"there is no flag {flag}{_hint(flag, parser.flags)}")


def _hint(word: str, known: Collection[str]) -> str:
    # Python's keywords are a likely slip.
    respelled = word.replace("_", "-").replace("source", "from").replace("target", "to")
    close = get_close_matches(respelled.lstrip("-"), [each.lstrip("-") for each in known], n=1)
    return f" (did you mean {next(each for each in known if each.lstrip('-') == close[0])}?)" if close else ""


def _too_many(words: Sequence[str], spare: Sequence[str]) -> str:
    from regamut.media.sequence_hints import hint_for_names

    shown = " ".join(spare[:3]) + " ..." * (len(spare) > 3)
    return hint_for_names(words) or f"there are more words than the command takes: {shown}"
