"""The pattern that a user probably meant by a folder, a first frame's name or a shell's list of names."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

# A hyphen is a sign only after a dot or an underscore; elsewhere it parts the number from the name.
_NUMBER = re.compile(r"(?:(?<=[._])-)?(?<![0-9])[0-9]+(?=\.[A-Za-z][A-Za-z0-9]{1,3}$)")
_PATTERNS_SHOWN = 3


def patterns_of(names: Iterable[str], least: int = 2) -> list[str]:
    """Of the sequences among these names, the longest first."""
    widths: dict[tuple[str, str], list[int]] = {}
    for name in names:
        if number := _NUMBER.search(name):
            widths.setdefault((name[: number.start()], name[number.end() :]), []).append(len(number[0]))
    found = sorted(widths.items(), key=lambda item: (-len(item[1]), item[0]))
    return [f"{head}{'#' * min(each)}{tail}" for (head, tail), each in found if len(each) >= least]


def hint_for_names(names: Iterable[str]) -> str | None:
    """For the words of a command in which the shell has expanded a wildcard."""
    patterns = patterns_of(filter(os.path.isfile, names))
    return f"the shell has listed the frames; name the sequence as '{patterns[0]}'" if patterns else None


def hint_for_folder(folder: Path, suffix: str = "") -> str:
    """To end a message with. Empty if the folder holds no sequence."""
    try:
        names = [path.name for path in folder.iterdir() if path.name.endswith(suffix) and path.name[0] != "."]
    except OSError:
        return ""
    shown = (patterns_of(names) or patterns_of(names, least=1))[:_PATTERNS_SHOWN]
    return f"; did you mean {' or '.join(str(folder / pattern) for pattern in shown)}?" if shown else ""


def hint_for_frame(path: Path) -> str | None:
    """If the next or the previous number is there too."""
    if not (number := _NUMBER.search(path.name)):
        return None
    head, tail = path.name[: number.start()], path.name[number.end() :]
    others = (f"{head}{int(number[0]) + step:0{len(number[0])}d}{tail}" for step in (1, -1))
    if not (other := next((name for name in others if path.with_name(name).is_file()), None)):
        return None
    pattern = path.with_name(patterns_of([path.name, other], least=1)[0])
    return f"{path} is taken as one picture; for its whole sequence, name {pattern}"
