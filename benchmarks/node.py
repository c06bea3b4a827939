"""What the node adds to the Python API's time: ./run bench node [--size 3840x2160] [--rounds 15]

The node's time is the host's own, around the render action. The contenders take turns.
"""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from pictures import grainy_frame
from regamut import Mapper
from regamut.node.bundle import install
from regamut.node.host import Host, HostImage
from regamut.pixels import Pixels

JOBS = (("rec709", "p3-d65"), ("rec2020", "rec709"))


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def render_seconds(host: Host) -> float:
    outcome = host.render()
    if not outcome.ok:
        raise SystemExit(outcome.message)
    return float(outcome.fields["seconds"])


def measure(bundle: Path, source: str, target: str, frame: Pixels, rounds: int) -> None:
    mapper, out, copy = Mapper(source, target), np.zeros_like(frame), frame.copy()
    mapper.apply(frame, out=out)  # Fills the kernel cache.
    with Host(bundle, environment={"REGAMUT_NODE_LOG": str(bundle.parent / "node.log")}) as host:
        host.set(source_space=source, target_space=target)
        host.put(HostImage(frame))
        first = render_seconds(host)
        difference = np.abs(host.take() - out).max()
        turns = [
            (
                seconds_of(lambda: mapper.apply(frame, out=out)),
                seconds_of(lambda: np.copyto(copy, frame)),
                render_seconds(host),
            )
            for _ in range(rounds)
        ]
    api, one_copy, node = (statistics.median(times) for times in zip(*turns, strict=True))
    print(f"{source} to {target} on {mapper.device}, medians of {rounds}")
    print(f"  Python API {api * 1e3:.1f} ms, frame copy {one_copy * 1e3:.1f} ms, node {node * 1e3:.1f} ms")
    print(f"  node / (API + 3 copies)   {node / (api + 3 * one_copy):.2f} (goal: at most 1)")
    print(f"  the node adds             {(node - api) / one_copy:.1f} copies")
    print(f"  first frame, new worker   {first:.2f} s (goal: at most 2)")
    print(f"  largest difference        {difference:.1e}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", default="3840x2160")
    parser.add_argument("--rounds", type=int, default=15)
    args = parser.parse_args()
    width, height = map(int, args.size.split("x"))
    with tempfile.TemporaryDirectory() as folder:
        bundle = install(Path(folder))
        for source, target in JOBS:
            measure(bundle, source, target, grainy_frame(source, width, height), args.rounds)


if __name__ == "__main__":
    main()
