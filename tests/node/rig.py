"""What the node's tests share. Importing it skips them where the compiled parts are missing."""

import os
import sys
import time
from contextlib import ExitStack
from dataclasses import replace

import numpy as np
import psutil
import pytest

from regamut import Mapper
from regamut.node.bundle import install, script_in
from regamut.pixels import to_codes

_host = pytest.importorskip("regamut.node.host", reason="needs the compiled parts: install regamut with pip")
_roles = pytest.importorskip("regamut.node.host_roles")
Host, Picture, ROLES = _host.Host, _host.HostImage, _roles.ROLES
# The application that the host stands in for. test_roles.py takes a short tour of each, whatever this is.
ROLE = ROLES[os.environ.get("REGAMUT_TEST_ROLE", "plain")]

WINDOWS = sys.platform == "win32"
# For a worker's script, before its channel takes the socket: `babble` then writes to that directly.
RAW_SOCKET = """\
import os, sys

if sys.platform == "win32":
    import _winapi
    us, socket = _winapi.GetCurrentProcess(), int(os.environ["_REGAMUT_SOCKET"])
    raw = _winapi.DuplicateHandle(us, socket, us, 0, False, _winapi.DUPLICATE_SAME_ACCESS)
    babble = lambda data: _winapi.WriteFile(raw, data, True)[0].GetOverlappedResult(True)
else:
    babble = lambda data: os.write(10, data)  # The channel moves its socket to the first descriptor from 10.
"""
BABBLE = "babble(b'anything at all')"
_SABOTAGE = """\
import signal, time
import regamut.node.requests as requests

with open({starts!a}, "a") as starts:
    starts.write("x")
sound_answer = requests.answer
faults = [{fault!a}] * (os.path.getsize({starts!a}) <= {workers})

def answer(fields, tiles, device):
    reply = sound_answer(fields, tiles, device)
    if faults:
        exec(faults.pop())
    return reply

requests.answer = answer
"""


class Rig(ExitStack):
    """An installed bundle, and the hosts that have been started on it."""

    def __init__(self, folder, device=None):
        super().__init__()
        self.bundle = install(folder / "plug-ins é", device)
        self.script = script_in(self.bundle)
        self.log = folder / "logs" / "node.log"
        self._starts = folder / "starts"
        self._sound_script = self.script.read_text("utf-8")

    def start(self, environment=None, role=ROLE, **habits):
        environment = {"REGAMUT_NODE_LOG": str(self.log), **(environment or {})}
        return self.enter_context(_roles.RoleHost(self.bundle, replace(role, **habits), environment))

    def sabotage(self, fault, workers=1):
        """The next few workers run `fault` between mapping their first frame in place and replying."""
        self._starts.write_text("")
        code = RAW_SOCKET + _SABOTAGE.format(starts=str(self._starts), fault=fault, workers=workers)
        self.script.write_text(self._sound_script.replace("main(device", f"{code}\nmain(device"), "utf-8")

    @property
    def starts(self):
        return len(self._starts.read_text())


def scene(seed=0, dtype=np.float32, channels=4, width=61, height=37):
    """Patches of colour with grain, the same in no direction."""
    random = np.random.default_rng(seed)
    patches = random.random((height // 8 + 1, width // 8 + 1, channels))
    patches[..., :3] += (patches[..., :1] - patches[..., :3]) * (seed % 4 / 4)  # Some scenes are greyer.
    signal = patches.repeat(8, 0).repeat(8, 1)[:height, :width] * 0.95
    return to_codes(signal + random.random(signal.shape) * 0.05, np.dtype(dtype))


def mapper(**options):
    """What a new node does."""
    return Mapper(**{"source": "rec709", "target": "p3-d65"} | options)


def rendered(host, picture, time=0, output=None, **options):
    host.put(picture if isinstance(picture, Picture) else Picture(picture), time, output)
    outcome = host.render(time, **options)
    assert outcome.ok, outcome.message
    assert not outcome.message
    return host.take(time)


def refusal(host, picture=None):
    """The message of a render that must fail, and leave the output black."""
    host.put(picture or Picture(scene()), output=Picture(scene()))
    outcome = host.render()
    assert not outcome.ok
    assert not host.take().any()
    return outcome.message


def assert_same(found, wanted):
    assert found.dtype == wanted.dtype
    np.testing.assert_allclose(found.astype(float), wanted.astype(float), rtol=0, atol=1e-6)


def workers_of(host):
    """On Windows a worker has a console's process beside it, and may have a launcher above it."""
    found = psutil.Process(host.process.pid).children(recursive=WINDOWS)
    if not WINDOWS:
        return found
    pythons = [each for each in found if each.cmdline()[-1].endswith("worker.py")]
    return [each for each in pythons if each.pid not in {other.ppid() for other in pythons}]


def ends(pid):
    """Whether it ends. The limit is only there for a test that fails."""
    for _ in range(1000):
        try:
            process = psutil.Process(pid)
            if not WINDOWS and process.status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.02)
    return False
