"""The worker's process: when it comes and goes, what it inherits, and that nothing leaks."""

import re
import sys
from pathlib import Path

import psutil
import pytest

from node.rig import Picture, assert_same, ends, mapper, rendered, scene, workers_of
from regamut import JobError

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def working(host):
    host.set(method="clip")
    rendered(host, scene())
    (worker,) = workers_of(host)
    return worker


def test_the_worker_starts_at_first_use_and_ends_at_each_unload(rig):
    host = rig.start()
    for _ in range(2):
        assert not workers_of(host)
        worker = working(host)
        host.load()
        assert not worker.is_running()


def test_an_idle_worker_goes_with_a_killed_application(rig):
    host = rig.start()
    worker = working(host)
    host.process.kill()
    assert ends(worker.pid)


def test_a_stuck_worker_goes_with_a_killed_application(rig):
    # It sleeps in C with the interpreter's lock held, deaf to the closing of its socket.
    rig.sabotage("import ctypes; os.kill(os.getppid(), signal.SIGKILL); ctypes.PyDLL(None).sleep(999)")
    host = rig.start()
    host.put(Picture(scene()))
    with pytest.raises(JobError, match="stopped with status -9"):
        host.render()
    assert ends(int(re.search(r"worker (\d+):", rig.log.read_text())[1]))


def test_a_fork_of_the_application_leaves_its_worker_alone(rig):
    host = rig.start()
    worker = working(host)
    assert host.render(forked=True).ok
    assert working(host) == worker


def test_the_worker_gets_nothing_of_the_applications_python(rig, tmp_path):
    (tmp_path / "numpy.py").write_text("raise SystemExit('the application has a NumPy of its own')")
    theirs = dict.fromkeys(("PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH", "OCIO", "PATH"), str(tmp_path))
    inherited = working(rig.start(theirs | {"OCL_ICD_VENDORS": "/drivers"})).environ()
    assert str(tmp_path) not in inherited.values()
    assert inherited["OCL_ICD_VENDORS"] == "/drivers"


@linux_only
def test_nothing_has_a_name_that_another_process_could_open(rig):
    worker = working(rig.start())
    assert [(each.laddr, each.raddr) for each in worker.net_connections("all")] == [("", "")]
    shared = [line for line in Path(f"/proc/{worker.pid}/maps").read_text().splitlines() if " rw-s " in line]
    assert [line.split(maxsplit=5)[5] for line in shared] == ["/memfd:regamut (deleted)"]
    assert rig.log.stat().st_mode & 0o077 == 0


def test_a_long_log_is_begun_again(rig):
    rig.log.parent.mkdir()
    rig.log.write_text("old\n" * 300_000)
    working(rig.start())
    assert "old" not in rig.log.read_text().split()


@linux_only
def test_memory_and_descriptors_stay_flat_over_1000_frames(host):
    frames = [scene(seed, width=96, height=64) for seed in range(2)]
    for time, frame in enumerate(frames):
        host.put(Picture(frame), time)

    def use_after(strengths):
        # An animated control, so that there is a new Mapper every few frames.
        for strength in strengths:
            host.set(strength=strength)
            assert host.render(threads=2, repeat=5, fresh_instances=True).ok
        processes = [psutil.Process(host.process.pid), *workers_of(host)]
        return [(each.pid, each.num_fds(), each.memory_info().rss) for each in processes]

    before = use_after(step / 20 for step in range(20))
    after = use_after(1 + step / 100 for step in range(1, 101))
    assert [each[:2] for each in after] == [each[:2] for each in before]
    growth = [late[2] - early[2] for early, late in zip(before, after, strict=True)]
    print("growth of the host and the worker, in bytes:", growth)
    assert max(growth) < 1 << 20
    assert_same(host.take(1), mapper(strength=2).apply(frames[1]))
