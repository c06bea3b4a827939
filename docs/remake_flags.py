"""Writes the lists of flags in docs/flags.md from the command's parser."""

import argparse
from pathlib import Path

from regamut.cli.flags import ControlAction
from regamut.cli.parser import build_parser

PAGE = Path(__file__).with_name("flags.md")
_FIRST, _AFTER_LAST = "## Most commands", "## Environment variables"
_MOST = 6


def remade(page: str) -> str:
    commands_by_line: dict[str, list[str]] = {}
    controls: dict[str, None] = {}
    for command in build_parser().leaves():
        for action in dict.fromkeys(command.flags.values()):
            if isinstance(action, ControlAction):
                controls[f"`{action.option_strings[0]}`"] = None
            elif action.dest != "help":
                commands_by_line.setdefault(_line(action), []).append(command.prog.removeprefix("regamut "))
    sections: dict[str, list[str]] = {}
    for line, commands in sorted(commands_by_line.items(), key=lambda entry: -len(entry[1])):
        sections.setdefault(_FIRST if len(commands) >= _MOST else f"## {', '.join(commands)}", []).append(
            line
        )
    sections["## The methods' controls"] = [f"`regamut methods` explains {', '.join(controls)}."]
    lists = "".join(f"{heading}\n\n" + "\n".join(lines) + "\n\n" for heading, lines in sections.items())
    return page.partition(_FIRST)[0] + lists + _AFTER_LAST + page.partition(_AFTER_LAST)[2]


def _line(action: argparse.Action) -> str:
    value = f" {action.metavar or action.dest.upper()}" if action.nargs != 0 else ""
    return f"- `{'/'.join(action.option_strings)}{value}`: " + (action.help or "") % {
        "default": "the system's"
    }


if __name__ == "__main__":
    PAGE.write_text(remade(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
