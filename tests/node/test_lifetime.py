"""The worker's process: when it comes and goes, what it inherits, and that nothing leaks."""

import os
import re
import sys
from pathlib import Path

import psutil
import pytest

from node.rig import WINDOWS, Picture, assert_same, ends, mapper, rendered, scene, workers_of
from regamut import JobError

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
windows_only = pytest.mark.skipif(not WINDOWS, reason="concerns Windows alone")


def open_files(process):
    return process.num_handles() if WINDOWS else process.num_fds()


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
        host.new_project()  # To describe other settings, the panel would need the worker.
        host.load()
        assert not worker.is_running()


def test_an_idle_worker_goes_with_a_killed_application(rig):
    host = rig.start()
    worker = working(host)
    host.process.kill()
    assert ends(worker.pid)


def test_a_stuck_worker_goes_with_a_killed_application(rig):
    # It sleeps in C with the interpreter's lock held, deaf to the closing of its socket.
    sleep = "ctypes.PyDLL('kernel32').Sleep(999_000)" if WINDOWS else "ctypes.PyDLL(None).sleep(999)"
    host = rig.start()
    rig.sabotage(f"import ctypes; os.kill({host.process.pid}, 9); {sleep}")
    host.put(Picture(scene()))
    with pytest.raises(JobError, match=r"stopped with status -?9"):
        host.render()
    assert ends(int(re.search(r"worker (\d+):", rig.log.read_text("utf-8"))[1]))


@pytest.mark.skipif(WINDOWS, reason="Windows has no fork")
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


@windows_only
def test_the_worker_gets_the_folders_that_windows_needs(rig, tmp_path):
    # Wine would supply some by itself, so each has a value that can have come only through the shell.
    folders = ["UserProfile", "LocalAppData", "AppData", "Temp", "tmp", "ProgramData", "Cuda_Path"]
    given = {name: str(tmp_path / f"{name} 色") for name in folders}
    given["windir"] = os.environ["WINDIR"].swapcase()
    with pytest.MonkeyPatch.context() as patch:
        for name in given:
            patch.delenv(name, raising=False)  # Or it would be there twice, in capitals too.
        patch.setattr("tempfile.tempdir", str(tmp_path))
        inherited = working(rig.start(given)).environ()
    assert {name: inherited.get(name.upper()) for name in given} == given
    assert inherited["PATH"].lower().startswith(os.environ["SYSTEMROOT"].lower() + r"\system32;")


@windows_only
def test_the_shell_passes_systemroot_even_if_the_application_lacks_it(monkeypatch):
    # Wine sets it in every process, so the worker's own would prove nothing.
    from regamut.node._transport import basic_environment

    wanted = f"SYSTEMROOT={os.environ['SYSTEMROOT']}".lower()
    assert wanted in map(str.lower, basic_environment())
    monkeypatch.delenv("SYSTEMROOT")
    assert wanted in map(str.lower, basic_environment())


@windows_only
def test_the_worker_has_no_window_and_none_of_the_applications_handles(rig):
    import _winapi

    # Wine opens a window only if it has a display.
    rig.sabotage("import ctypes; assert not ctypes.windll.kernel32.GetConsoleWindow()")
    host = rig.start()
    # The application is given the only writing end of a pipe, as a handle that its children may inherit.
    reading, writing = _winapi.CreatePipe(None, 0)
    application = _winapi.OpenProcess(_winapi.PROCESS_DUP_HANDLE, False, host.process.pid)
    us, move = _winapi.GetCurrentProcess(), _winapi.DUPLICATE_SAME_ACCESS | _winapi.DUPLICATE_CLOSE_SOURCE
    theirs = _winapi.DuplicateHandle(us, writing, application, 0, True, move)
    working(host)
    _winapi.CloseHandle(_winapi.DuplicateHandle(application, theirs, us, 0, False, move))
    with pytest.raises(BrokenPipeError):
        _winapi.PeekNamedPipe(reading)
    assert rig.starts == 1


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
    assert "old" not in rig.log.read_text("utf-8").split()


@pytest.mark.skipif(sys.platform == "darwin", reason="its limit was measured on other systems")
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
        return [(each.pid, open_files(each), each.memory_info().rss) for each in processes]

    before = use_after(step / 20 for step in range(20))
    after = use_after(1 + step / 100 for step in range(1, 101))
    assert [each[:2] for each in after] == [each[:2] for each in before]
    growth = [late[2] - early[2] for early, late in zip(before, after, strict=True)]
    print("growth of the host and the worker, in bytes:", growth)
    assert max(growth) < 1 << 20
    assert_same(host.take(1), mapper(strength=2).apply(frames[1]))
