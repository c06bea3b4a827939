"""The worker's end of the channel, against bytes laid out by hand as docs/node-internals.md gives them."""

import os
import socket
import struct

import numpy as np
import pytest

from regamut.limits import MAX_PICTURE_SIDE
from regamut.node.requests import answer

transport = pytest.importorskip("regamut.node._transport", reason="needs the compiled parts")
MEMORY = 4096


def text(value):
    return struct.pack("=Q", len(value)) + value


def tile(depth=3, channels=4, width=2, height=3, offset=64, row_bytes=48):
    return struct.pack("=BIIIQQ", depth, channels, width, height, offset, row_bytes)


def message(tiles=(), fields=(), memory=MEMORY, version=1, extra=b"", size=None):
    body = b"".join([struct.pack("=Q", len(fields)), *fields, struct.pack("=Q", len(tiles)), *tiles, extra])
    return b"RGMT" + struct.pack("=IQQ", version, len(body) if size is None else size, memory) + body


@pytest.fixture
def link(tmp_path):
    """Sends bytes with a memory's descriptor, and returns what the channel makes of them."""
    ours, theirs = socket.socketpair()
    channel = transport.Channel(theirs.detach())
    np.arange(MEMORY // 4, dtype=np.float32).tofile(tmp_path / "memory")

    def deliver(data, attach=True):
        socket.send_fds(ours, [data], [memory.fileno()] * attach)
        return channel.receive()

    with ours, (tmp_path / "memory").open("r+b") as memory:
        deliver.socket, deliver.channel, deliver.memory = ours, channel, memory
        yield deliver


def test_a_message_of_version_1(link):
    fields = [text(b"mix") + b"\0" + struct.pack("=d", 0.1), text(b"name") + b"\1" + text("é".encode())]
    found, (view,) = link(message([tile()], fields))
    assert found == {"mix": 0.1, "name": "é"}
    assert (view.dtype, view.shape, view[1, 1].tolist()) == (np.float32, (3, 2, 4), [32, 33, 34, 35])
    link.channel.send(found)
    assert link.socket.recv(999) == message([], fields, memory=0)


def test_a_tile_is_a_view_that_outlives_its_memorys_replacement(link):
    _, (view,) = link(message([tile()]))
    link(message())
    view[0, 0, 0] = -1
    assert os.pread(link.memory.fileno(), 4, 64) == struct.pack("=f", -1)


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


def test_the_window_must_lie_inside_the_frame():
    fields = {"request": "render", "left": 3.0, "top": 0.0, "premultiplied": 0.0, "pixel_aspect": 1.0}
    with pytest.raises(ValueError, match="does not lie inside"):
        answer(fields, [np.zeros((4, 4, 3)), np.zeros((2, 2, 3))], "reference")


def test_both_languages_have_one_limit():
    assert transport.LARGEST_SIDE == MAX_PICTURE_SIDE
