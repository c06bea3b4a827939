"""A worker that is missing, killed, hung or wrong."""

import ctypes
import sys

import pytest

from node.rig import (
    BABBLE,
    RAW_SOCKET,
    WINDOWS,
    Picture,
    assert_same,
    ends,
    mapper,
    refusal,
    rendered,
    scene,
    workers_of,
)

IDLE = 4 if WINDOWS else 1  # Under Wine a new process may wait for over a second before it runs.
IMPATIENT = {"REGAMUT_NODE_IDLE_SECONDS": str(IDLE)}
WANTED = mapper(method="clip", device="reference").apply(scene())
KILLED = "os.kill(os.getpid(), 9)"
MOVED_PYTHON = r"C:\moved\python.exe" if WINDOWS else "/moved/python"
NO_FILE = ctypes.FormatError(2).rstrip(".") if WINDOWS else "No such file or directory"
HUNG = "time.sleep(999)"


def start(rig, environment=None):
    """With the method that has least to import, since these tests start many workers."""
    host = rig.start(environment)
    host.set(method="clip")
    return host


@pytest.mark.parametrize("fault", [KILLED, HUNG, "1 / 0"])
def test_after_one_fault_the_frame_is_rendered_by_a_new_worker(rig, fault):
    rig.sabotage(fault)
    host = start(rig, IMPATIENT)
    assert_same(rendered(host, scene()), WANTED)
    assert (rig.starts, len(workers_of(host))) == (2, 1)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (KILLED, "exited with status 9" if WINDOWS else "was killed by signal 9"),
        (HUNG if WINDOWS else "os.kill(os.getpid(), signal.SIGSTOP)", f"hung for {IDLE} s"),
        ("1 / 0", "failed with ZeroDivisionError: division by zero"),
        (BABBLE, "broke the protocol (a message does not begin as it should)"),
        ("reply.clear()", "broke the protocol (a reply does not say how the request ended)"),
    ],
)
def test_after_two_faults_the_render_fails_with_the_cause_and_the_log(rig, fault, cause):
    rig.sabotage(fault, workers=2)
    host = start(rig, IMPATIENT)
    assert refusal(host) == f"Regamut: the worker {cause}. The log is {rig.log}"
    assert rig.log.read_text("utf-8").count(cause) == rig.starts == 2
    assert not workers_of(host)
    assert_same(rendered(host, scene()), WANTED)


@pytest.mark.skipif(not WINDOWS, reason="elsewhere a crash is a signal")
def test_a_crash_is_named_by_its_code(rig):
    rig.sabotage("import ctypes; ctypes.windll.kernel32.ExitProcess(0xC0000005)", workers=2)
    assert "the worker crashed with code 0xC0000005" in refusal(start(rig))


def test_a_worker_that_stalls_within_a_message_is_replaced(rig):
    rig.sabotage(f"babble(b'RGMT'); {HUNG}")
    assert_same(rendered(start(rig, {"REGAMUT_NODE_IDLE_SECONDS": "999"}), scene()), WANTED)
    assert "stalled in the middle of a message" in rig.log.read_text("utf-8")


def test_a_busy_worker_is_not_taken_for_a_hung_one(rig):
    rig.sabotage(f"for _ in range({20 * IDLE}): sum(range(10**6)); time.sleep(0.1)")
    assert_same(rendered(start(rig, IMPATIENT), scene()), WANTED)
    assert rig.starts == 1


def test_a_worker_that_is_busy_for_ever_is_given_up(rig):
    rig.script.write_text(
        f"#!{sys.executable}\nimport time\nwhile True: sum(range(10**5)); time.sleep(0.02)", "utf-8"
    )
    assert "the worker did not finish in 1 s" in refusal(start(rig, {"REGAMUT_NODE_JOB_SECONDS": "1"}))


def test_threads_that_queue_behind_a_hang_fail_with_it(rig):
    rig.sabotage(HUNG, workers=99)
    host = start(rig, IMPATIENT)
    for time in range(4):
        host.put(Picture(scene()), time)
    assert "hung" in host.render(threads=4).message
    assert rig.starts == 2


def test_a_worker_killed_between_frames_is_replaced(rig):
    host = start(rig)
    rendered(host, scene(1))
    (worker,) = workers_of(host)
    worker.kill()
    assert ends(worker.pid)
    assert_same(rendered(host, scene()), WANTED)


@pytest.mark.parametrize(
    ("script", "words"),
    [
        (None, f"worker.py: {NO_FILE}); run 'regamut plugin install' again"),
        ("", "has no interpreter on the first line"),
        ("#!python\n", "has no interpreter on the first line"),
        (f"#!{MOVED_PYTHON}\n", f"cannot run {MOVED_PYTHON}: "),
        (f"#!{sys.executable}\nimport gone", "exited with status 1 while starting; run 'regamut doctor'"),
        (
            f"#!{sys.executable}\n{RAW_SOCKET.replace('(10,', '(3,')}babble(b'RGMT\\2\\0\\0\\0')",
            "another release than the node (protocol 2, not 1); run 'regamut plugin install' again",
        ),
    ],
    ids=["no script", "empty", "relative", "moved", "broken", "newer"],
)
def test_a_worker_that_cannot_start(rig, script, words):
    rig.script.unlink() if script is None else rig.script.write_text(script, "utf-8")
    message = refusal(start(rig))
    assert words in message
    assert str(rig.log) in message


def test_an_aborted_render_returns_without_its_worker_and_spoils_no_later_frame(rig, tmp_path):
    gate = tmp_path / "gate"
    name = ascii(str(gate))
    rig.sabotage(f"os.mkdir({name})\nwhile os.path.exists({name}): time.sleep(0.02)\ntiles[0][...] = 5")
    host = start(rig, {"REGAMUT_NODE_IDLE_SECONDS": "999"})
    for time in range(3):
        host.put(Picture(scene(1)), time)
    assert not host.render(abort_after=0).ok
    assert not workers_of(host)
    # While the worker starts and then while it works, with threads in the queue.
    for _ in range(600):
        outcome = host.render(abort_after=0.05, threads=3)
        assert (outcome.ok, outcome.message) == (False, "")
        if gate.exists():
            break
    gate.rmdir()
    assert_same(rendered(host, scene()), WANTED)
    assert rig.starts == 1


def test_a_log_that_cannot_be_written_does_not_stop_a_render(rig):
    assert_same(rendered(start(rig, {"REGAMUT_NODE_LOG": str(rig.script / "log")}), scene()), WANTED)
