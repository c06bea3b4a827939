"""What a baked file says about itself."""

import re
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field

from regamut.version import __version__

HEADER_VERSION = 1
# Adobe's readers take 250 bytes in a line and FFmpeg 512, and some LUT boxes refuse all but ASCII.
_WIDTH = 200
_REACH = 1 << 16  # the header lies this near to the start or the end
_LONGEST_FACT = 1000
# Users' text never starts a line, so it cannot pass for this one. The other lines may be edited away.
_LEGAL = re.compile(r"\n[^\S\n]*+(?:#|<Description>)[^\S\n]*+Range:\s+legal\s+in,\s+legal\s+out")


@dataclass(frozen=True)
class LutHeader:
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
            text = _printable(f"{label}: {value}")[:_LONGEST_FACT]
            lines += textwrap.wrap(text, _WIDTH, subsequent_indent="... ")
        return lines

    def comments(self, legal: bool) -> str:
        return "".join(f"# {line}\n" for line in self.lines(legal))


def states_legal_range(text: str) -> bool:
    """Whether a file has our header's line for legal range. Most formats have no other way to say so."""
    return any(_LEGAL.search("\n" + end) for end in (text[:_REACH], text[-_REACH:]))


def _printable(text: str) -> str:
    return re.sub(r"[^ -~]", lambda match: ascii(match[0])[1:-1], text)
