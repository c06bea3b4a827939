"""Remakes the general LUTs beside this file: `python luts/remake.py`."""

from pathlib import Path

import regamut

PAIRS = (("p3-d65", "rec709"), ("rec2020", "rec709"), ("rec2020", "p3-d65"), ("rec709", "p3-d65"))


def remake(folder: Path) -> None:
    for source, target in PAIRS:
        path = folder / f"{source}_to_{target}.cube"
        print(*regamut.bake(None, path, source, target, size=33, device="reference", overwrite=True))


if __name__ == "__main__":
    remake(Path(__file__).parent)
