"""How long the command takes from start to exit, once the caches are warm.

./run bench startup [--rounds 7]
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import OpenImageIO as oiio

from render import HD, grainy_picture, require_test_data

# Name, OpenImageIO's type, and compression.
STILLS = (
    ("16-bit.dpx", "uint16", "none"),
    ("16-bit.tif", "uint16", "none"),
    ("8-bit.jpg", "uint8", "jpeg:95"),
    ("8-bit.png", "uint8", "zip"),
    ("half-zip.exr", "half", "zip"),
    ("16-bit.png", "uint16", "zip"),
    ("16-bit-zip.tif", "uint16", "zip"),
)


def median_seconds(words: list[str], rounds: int, folder: Path) -> float:
    # An installed package has its bytecode, even where the environment forbids writing any.
    environment = os.environ | {
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPYCACHEPREFIX": str(folder / "bytecode"),
    }
    times = []
    for _ in range(rounds + 1):
        start = time.perf_counter()
        command = [sys.executable, "-m", "regamut", *words]
        subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=7)
    rounds = parser.parse_args().rounds
    require_test_data()
    picture = oiio.ImageBuf(grainy_picture(HD, 3))
    print(
        f"Medians of {rounds} runs; each still is HD, and is reduced from BT.2020 to BT.709 in its own format"
    )
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        print(f"  {'--help':20}{median_seconds(['--help'], rounds, folder):6.2f} s")
        for name, stored_as, compression in STILLS:
            picture.specmod()["compression"] = compression
            picture.write(str(folder / name), stored_as)
            words = ["map", name, f"out/{name}", "--from", "rec2020", "--to", "rec709", "--overwrite"]
            print(f"  {'map ' + name:20}{median_seconds(words, rounds, folder):6.2f} s")


if __name__ == "__main__":
    main()
