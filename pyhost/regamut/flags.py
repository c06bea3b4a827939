"""Each flag of the command is a keyword in Python. Messages name flags, and are reworded for Python."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

_RENAMED = {"source": "from", "target": "to"}
_SWITCHES = {"overwrite": "overwrite=True", "resume": "resume=True", "no-adapt": "adapt=False"}
# A command in quotes, which stays as it is; or a flag, with the value after it if that is plainly one.
_FLAG = re.compile(
    r"'(?:regamut|pip) [^']*'"
    r"|(?<![^\s(])--([a-z]+(?:-[a-z]+)*)(?=[\s,;:)]|$)"
    r"(?: (full|legal|clip|auto|whole|[\d,x-]*\d|[\w.:-]*\d[\w:-]*|[\w-]+:[\w.-]+)(?=[\s,;)]|$))?"
)

_on_command_line = False


def flag_of(keyword: str) -> str:
    """Without its dashes: `source_peak` is `from-peak`."""
    if keyword == "adapt":
        return "no-adapt"
    return "-".join(_RENAMED.get(word, word) for word in keyword.split("_"))


def control_name(keyword: str) -> str:
    """As the caller spells it."""
    return f"--{flag_of(keyword)}" if _on_command_line else keyword


def for_caller(message: str) -> str:
    return message if _on_command_line else _FLAG.sub(_as_keyword, message)


@contextmanager
def on_command_line() -> Iterator[None]:
    global _on_command_line
    _on_command_line = True
    try:
        yield
    finally:
        _on_command_line = False


def _as_keyword(match: re.Match[str]) -> str:
    flag, value = match.groups()
    if flag is None:
        return match[0]
    if flag in _SWITCHES:
        return _SWITCHES[flag] + f" {value}" * bool(value)
    back = {short: word for word, short in _RENAMED.items()}
    keyword = "_".join(back.get(word, word) for word in flag.split("-"))
    return f"{keyword}={'' if value is None else value if value.isdigit() else repr(value)}"
