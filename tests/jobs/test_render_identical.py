"""However a sequence is divided, interrupted or spread, its pixels are the same."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import regamut
from footage import noise, sequence_pixels, write_still
from regamut.cli.main import main
from regamut.files.atomic import PARTIAL_PREFIX, atomic_output

WINDOWS = sys.platform == "win32"

# An extension, because a shot's statistics change nothing in an SDR reduction.
SPACES = ("--from", "rec709", "--to", "rec2020")
NUMBERS = range(1, 25)
# Stops for good in the middle of writing one frame, in the first process to reach it.
STALL = """
import os, signal, time
from pathlib import Path
from regamut.media.still import dpx
finish = dpx.finish_header
def stall(path, name, *rest):
    marker = Path(os.environ["STALL_MARKER"])
    if name == "b.0010.dpx" and not marker.exists():
        marker.write_text(str(os.getpid()))
        if os.environ.get("STALL_INTERRUPTS"):
            signal.raise_signal(signal.SIGINT)
        time.sleep(float(os.environ["STALL_SECONDS"]))
    finish(path, name, *rest)
dpx.finish_header = stall
"""
RUN = "import sys; from regamut.cli.main import main; sys.exit(main(sys.argv[1:]))"


@pytest.fixture(scope="module")
def reel(tmp_path_factory):
    """The words of a render without its output, and the pixels of a single run."""
    folder = tmp_path_factory.mktemp("reel")
    for number in NUMBERS:
        pixels = noise(18, 32, seed=number // 12)
        pixels[: number % 12] = 20000
        write_still(folder / f"a.{number:04}.dpx", pixels, {"oiio:BitsPerSample": 10})
    source, analysis = str(folder / "a.####.dpx"), str(folder / "a.json")
    assert main(["analyse", source, analysis, *SPACES, "--shots", "auto"]) == 0
    regamut.map_file(source, folder / "one/b.####.dpx", "rec709", "rec2020", shots="auto")
    regamut.map_file(source, folder / "alone/b.####.dpx", "rec709", "rec2020")
    held, alone = sequence_pixels(folder / "one"), sequence_pixels(folder / "alone")
    assert sum(held[name] != alone[name] for name in held) > len(NUMBERS) / 2
    assert len(json.loads(Path(analysis).read_text())["shots"]) > 1

    def words(into):
        return ["map", source, str(into / "b.####.dpx"), *SPACES, "--analysis", analysis, "--resume"]

    return words, held


def wait_for_stall(marker, *processes):
    deadline = time.monotonic() + 120
    while not (marker.exists() and marker.read_text()):
        assert time.monotonic() < deadline and all(process.poll() is None for process in processes)
        time.sleep(0.02)
    return int(marker.read_text())


def test_chunks_in_any_order(reel, cli, tmp_path):
    words, expected = reel
    for frames in ("20-24", "1-7", "13,15,17,19", "8-18"):
        assert cli(*words(tmp_path), "--frames", frames)[0] == 0
    assert sequence_pixels(tmp_path) == expected


def test_a_chunk_leaves_alone_what_another_is_writing(reel, cli, tmp_path):
    with atomic_output(tmp_path / "b.0020.dpx") as partial:
        partial.touch()
        assert cli(*reel[0](tmp_path), "--frames", "1-2")[0] == 0
        assert partial.exists()


@pytest.mark.parametrize(("stop", "status"), [("SIGKILL", 9 if WINDOWS else -9), ("SIGINT", 130)])
def test_stopped_and_resumed(reel, cli, tmp_path, stop, status):
    words, expected = reel
    out, marker = tmp_path / "out", tmp_path / "marker"
    environment = os.environ | {
        "STALL_MARKER": str(marker),
        "STALL_SECONDS": "600" if stop == "SIGKILL" else "1",
        # Windows cannot send Ctrl-C to one process alone.
        "STALL_INTERRUPTS": "yes" if WINDOWS and stop == "SIGINT" else "",
    }
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + STALL + RUN
    with subprocess.Popen([sys.executable, "-c", script, *words(out)], env=environment) as process:
        try:
            stalled = wait_for_stall(marker, process)
        except BaseException:
            process.kill()
            raise
        if not environment["STALL_INTERRUPTS"]:
            os.kill(stalled, 9 if stop == "SIGKILL" else signal.SIGINT)
    assert process.returncode == status
    assert any(out.glob(f"{PARTIAL_PREFIX}*")) == (stop == "SIGKILL")
    assert "Keeping" in cli(*words(out))[2]
    assert sequence_pixels(out) == expected


@pytest.mark.skipif(WINDOWS, reason="Dask's own scheduler hangs as it starts under Wine 8")
def test_a_cluster_that_loses_a_worker(reel, tmp_path):
    distributed = pytest.importorskip("distributed")
    words, expected = reel
    out, marker = tmp_path / "out", tmp_path / "marker"
    environment = os.environ | {"STALL_MARKER": str(marker), "STALL_SECONDS": "600"}
    worker = STALL + (
        "import asyncio, sys, distributed\n"
        "async def work():\n"
        "    async with distributed.Worker(sys.argv[1], host='127.0.0.1', nthreads=1,\n"
        "            dashboard_address='127.0.0.1:0', local_directory=sys.argv[2]) as worker:\n"
        "        await worker.finished()\n"
        "asyncio.run(work())"
    )
    with contextlib.ExitStack() as stack:

        def start(*arguments):
            process = stack.enter_context(
                subprocess.Popen([sys.executable, "-c", *arguments], env=environment)
            )
            stack.callback(process.kill)
            return process

        cluster = distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0")
        address = stack.enter_context(cluster).scheduler_address
        workers = [start(worker, address, tmp_path) for _ in range(2)]
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        render = start(RUN, *words(out), "--scheduler", address)
        stalled = wait_for_stall(marker, render, *workers)
        os.kill(stalled, 9)
        assert render.wait(120) == 0
    assert sequence_pixels(out) == expected
