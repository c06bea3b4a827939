"""The line in each output's "Software" field that says what was applied.

It travels inside the frame, so it appears with the frame or not at all, and any number of processes can
render into one folder. Its first part fits the 99 characters that DPX gives the field.
"""

import re
from dataclasses import dataclass

from regamut.colour.spaces import Space, parse_space
from regamut.errors import InputError
from regamut.version import __version__

_FORMAT_VERSION = 1
_LEGAL = "legal range; "
_LINE = re.compile(
    rf"regamut \S+ \[{_FORMAT_VERSION}:(\w*):(\w*)\] (?:space ([^;]+);)? ?({_LEGAL})?(.*)", re.DOTALL
)


@dataclass(frozen=True)
class Stamp:
    space_name: str = ""
    action: str = ""
    settings_key: str = ""  # equal for all frames of a render
    frame_key: str = ""  # for this frame's input and its shot's statistics
    legal: bool = False  # the codes are in legal range

    @classmethod
    def parse(cls, line: str) -> "Stamp | None":
        match = _LINE.fullmatch(line)
        return cls(match[3] or "", match[5], match[1], match[2], bool(match[4])) if match else None

    @property
    def space(self) -> Space | None:
        try:
            return parse_space(self.space_name) if self.space_name else None
        except InputError:
            return None

    def __str__(self) -> str:
        keys = f"[{_FORMAT_VERSION}:{self.settings_key}:{self.frame_key}]"
        space = f"space {self.space_name}; " if self.space_name else ""
        # Old headers and file names may hold bytes that are not UTF-8.
        return f"regamut {__version__} {keys} {space}{_LEGAL * self.legal}{self.action}".encode(
            errors="replace"
        ).decode()
