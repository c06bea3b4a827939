"""What a baked file says about itself."""

import re
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field

from regamut import __version__

HEADER_VERSION = 1
# Adobe's readers take 250 bytes in a line and FFmpeg 512, and some LUT boxes refuse all but ASCII.
_WIDTH = 200
_LEGAL = re.compile(r"Made by regamut \S+, header \d+(?:</Description>)?\s*(?:# |<Description>)Range: legal")


@dataclass(frozen=True)
class Header:
    """The title and the facts may hold any text: it is escaped to short lines of printable ASCII."""

    title: str
    facts: Mapping[str, object] = field(default_factory=dict)

    @property
    def quoted_title(self) -> str:
        return '"' + _printable(self.title).replace('"', "'")[:_WIDTH].rstrip("\\") + '"'

    def lines(self, legal: bool) -> list[str]:
        lines = [f"Made by regamut {__version__}, header {HEADER_VERSION}"]
        facts = {"Range": "legal in, legal out" if legal else "full", "Title": self.title, **self.facts}
        for label, value in facts.items():
            lines += textwrap.wrap(_printable(f"{label}: {value}"), _WIDTH, subsequent_indent="  ")
        return lines

    def comments(self, legal: bool) -> str:
        return "".join(f"# {line}\n" for line in self.lines(legal))


def states_legal_range(text: str) -> bool:
    """Whether a file has our header, with legal range. Most formats have no other way to say so."""
    stated = _LEGAL.search(text)
    return stated is not None and stated.start() == text.find("Made by regamut")


def _printable(text: str) -> str:
    return re.sub(r"[^ -~]", lambda match: ascii(match[0])[1:-1], text)
