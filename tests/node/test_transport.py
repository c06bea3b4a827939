"""The worker's end of the channel, against bytes laid out by hand as docs/node-internals.md gives them."""

import ctypes
import mmap
import os
import socket
import struct
import sys
from contextlib import closing

import numpy as np
import pytest

from regamut.limits import MAX_PICTURE_SIDE
from regamut.node.requests import answer

transport = pytest.importorskip("regamut.node._transport", reason="needs the compiled parts")
MEMORY = 1 << 16  # whole pages on any system
WINDOWS = sys.platform == "win32"
if WINDOWS:
    import _winapi


def text(value):
    return struct.pack("=Q", len(value)) + value


def tile(depth=3, channels=4, width=2, height=3, offset=64, row_bytes=48):
    return struct.pack("=BIIIQQ", depth, channels, width, height, offset, row_bytes)


def message(tiles=(), fields=(), memory=MEMORY, version=1, extra=b"", size=None):
    body = b"".join([struct.pack("=Q", len(fields)), *fields, struct.pack("=Q", len(tiles)), *tiles, extra])
    return b"RGMT" + struct.pack("=IQQ", version, len(body) if size is None else size, memory) + body


class SocketLink:
    """Sends bytes with a memory's descriptor, and returns what the channel makes of them."""

    def __init__(self, folder):
        self._socket, theirs = socket.socketpair()
        self.channel = transport.Channel(theirs.detach())
        self._file = (folder / "memory").open("w+b")
        self._file.truncate(MEMORY)
        self.memory = mmap.mmap(self._file.fileno(), MEMORY)

    def __call__(self, data, attach=True):
        socket.send_fds(self._socket, [data], [self._file.fileno()] * attach)
        return self.channel.receive()

    def answer(self):
        return self._socket.recv(999)

    def close(self):
        self._socket.close()
        self._file.close()


class PipeLink:
    """The same on Windows, where the number of the memory's handle follows the bytes."""

    def __init__(self, _):
        name = f"regamut-test-{os.urandom(8).hex()}"
        path, overlapped = rf"\\.\pipe\{name}", _winapi.FILE_FLAG_OVERLAPPED
        self._pipe = _winapi.CreateNamedPipe(path, _winapi.PIPE_ACCESS_DUPLEX, 0, 1, 9999, 9999, 0, 0)
        self.channel = transport.Channel(open_pipe(path, overlapped))
        self.memory = mmap.mmap(-1, MEMORY, name)
        self._mapping = _winapi.OpenFileMapping(_winapi.FILE_MAP_ALL_ACCESS, False, name)

    def __call__(self, data, attach=True):
        _winapi.WriteFile(self._pipe, data + struct.pack("=i", self._mapping * attach))
        return self.channel.receive()

    def answer(self):
        return _winapi.ReadFile(self._pipe, 999)[0]

    def close(self):
        _winapi.CloseHandle(self._pipe)
        _winapi.CloseHandle(self._mapping)


def open_pipe(path, flags=0):
    access = _winapi.GENERIC_READ | _winapi.GENERIC_WRITE
    return _winapi.CreateFile(path, access, 0, 0, _winapi.OPEN_EXISTING, flags, 0)


@pytest.fixture
def link(tmp_path):
    with closing((PipeLink if WINDOWS else SocketLink)(tmp_path)) as made:
        made.memory[:] = np.arange(MEMORY // 4, dtype=np.float32).tobytes()
        yield made


def test_a_message_of_version_1(link):
    fields = [text(b"mix") + b"\0" + struct.pack("=d", 0.1), text(b"name") + b"\1" + text("é".encode())]
    found, (view,) = link(message([tile()], fields))
    assert found == {"mix": 0.1, "name": "é"}
    assert (view.dtype, view.shape, view[1, 1].tolist()) == (np.float32, (3, 2, 4), [32, 33, 34, 35])
    link.channel.send(found)
    assert link.answer() == message([], fields, memory=0)


def test_a_tile_is_a_view_that_outlives_its_memorys_replacement(link):
    _, (view,) = link(message([tile()]))
    link(message())
    view[0, 0, 0] = -1
    assert link.memory[64:68] == struct.pack("=f", -1)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (message([tile(offset=MEMORY - 124)]), "outside the shared memory"),
        (message([tile(offset=2**64 - 16)]), "outside the shared memory"),
        (message([tile(row_bytes=2**63)]), "outside the shared memory"),
        (message([tile()], memory=0), "outside the shared memory"),
        *(
            (message([tile(**wrong)]), "impossible size or format")
            for wrong in (
                {"width": 0},
                {"height": MAX_PICTURE_SIDE + 1},
                {"channels": 5},
                {"depth": 4},
                {"row_bytes": 16},
                {"offset": 1},
            )
        ),
        (message([tile()[:-1]]), "cut short"),
        (message(fields=[struct.pack("=Q", 2**60)]), "cut short"),
        (message(extra=b"?"), "longer than its contents"),
        (message(size=2**40), "larger than 1 MiB"),
        (message(version=2), "protocol 2, not 1"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_sizes_are_checked(link, data, words):
    with pytest.raises(transport.ProtocolError, match=words):
        link(data)


def test_the_memory_must_be_there_and_as_large_as_is_said(link):
    with pytest.raises(transport.ProtocolError, match="without its shared memory"):
        link(message(), attach=False)
    with pytest.raises(RuntimeError, match="smaller than its message says"):
        link(message(memory=MEMORY + 1))


def test_waiting_takes_nothing_from_a_message_and_sees_the_end():
    ours, socket = transport.open_channel()
    theirs = transport.Channel(copy_of(socket))
    assert not theirs.wait(0.01)
    ours.send({"mix": 0.5})
    assert [theirs.wait(0), theirs.wait(9), theirs.receive()[0]] == [True, True, {"mix": 0.5}]
    ours.close()
    assert theirs.wait(9)
    with pytest.raises(transport.Disconnected, match="closed"):
        theirs.receive()


def copy_of(socket):
    with closing(socket):
        if not WINDOWS:
            return os.dup(socket.number)
        us = _winapi.GetCurrentProcess()
        return _winapi.DuplicateHandle(us, socket.number, us, 0, False, _winapi.DUPLICATE_SAME_ACCESS)


@pytest.mark.skipif(not WINDOWS, reason="elsewhere the socket has no name")
def test_nothing_else_can_connect_to_the_pipe():
    ours, theirs = transport.open_channel()
    facts, name_info = ctypes.create_unicode_buffer(300), 2  # a length of two letters' size, and the name
    assert ctypes.windll.kernel32.GetFileInformationByHandleEx(theirs.number, name_info, facts, 600)
    path = r"\\.\pipe" + facts[2:].partition("\0")[0]
    for _ in ("while the worker lives", "after it"):
        with pytest.raises(OSError) as refusal:
            open_pipe(path)
        assert refusal.value.winerror == _winapi.ERROR_PIPE_BUSY
        theirs.close()
    ours.close()


def test_the_window_must_lie_inside_the_frame():
    fields = {"request": "render", "left": 3.0, "top": 0.0, "premultiplied": 0.0, "pixel_aspect": 1.0}
    with pytest.raises(ValueError, match="does not lie inside"):
        answer(fields, [np.zeros((4, 4, 3)), np.zeros((2, 2, 3))], "reference")


def test_both_languages_have_one_limit():
    assert transport.LARGEST_SIDE == MAX_PICTURE_SIDE
