"""The file that each shot's LUT goes to."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from regamut.shots.shot import Shot

PLACEHOLDER = "{shot}"
_LONGEST = 100  # bytes of a shot's name; file systems allow 255 in all
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def shot_paths(output: Path, shots: Sequence[Shot]) -> list[Path]:
    """All in the folder of `output`, and distinct even where file names ignore letter case."""
    pattern = output.name if PLACEHOLDER in output.name else f"{output.stem}_{PLACEHOLDER}{output.suffix}"
    taken: set[str] = set()
    paths = []
    for shot in shots:
        name = _safe(shot.name)
        while name.casefold() in taken:
            name += f"_{shot.first}"
        taken.add(name.casefold())
        paths.append(output.with_name(pattern.replace(PLACEHOLDER, name)))
    return paths


def _safe(name: str) -> str:
    name = re.sub(r"[^\w.-]+", "_", unicodedata.normalize("NFC", name))
    name = name.encode()[:_LONGEST].decode(errors="ignore").strip("._-") or "shot"
    return f"_{name}" if _WINDOWS_DEVICE.match(name) else name
