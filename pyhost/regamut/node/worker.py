"""The process that the node starts beside the application. Its output goes to the node's log."""

import faulthandler
import logging
import os
import sys
import time

from regamut.errors import RegamutError
from regamut.files.windows import allow_long_paths
from regamut.node._transport import Channel, Disconnected, inherited_socket, settle_as_child
from regamut.version import __version__

_log = logging.getLogger(__name__)


def main(device: str | None = None) -> None:
    socket = inherited_socket()
    if sys.platform == "linux":
        # Files that the application left open to its children would stay open for as long as we run.
        # The other systems let the shell list what we inherit.
        os.closerange(socket + 1, max(os.sysconf("SC_OPEN_MAX"), 1 << 16))
    os.chdir("/")
    settle_as_child()
    allow_long_paths()
    faulthandler.enable()
    logging.Formatter.converter = time.gmtime
    logging.basicConfig(format="%(asctime)s UTC worker %(process)d: %(message)s", datefmt="%Y-%m-%d %H:%M:%S")
    _log.setLevel(logging.INFO)
    _log.info("regamut %s on %s, for process %d", __version__, sys.executable, os.getppid())
    try:
        _serve(Channel(socket), device)
    except Disconnected:
        _log.info("the application has gone")


def _serve(channel: Channel, device: str | None) -> None:
    from regamut.node.requests import Message, answer  # Only now: a library may open files as it loads.

    channel.send({})  # The greeting, from which the shell learns our protocol.
    while True:
        if not channel.wait(60):
            continue
        reply: Message
        request = channel.receive()
        try:
            reply = answer(*request, device)
        except RegamutError as error:
            reply = {"refused": str(error)}
        except Exception as error:
            # The driver may have lost its device, so the shell replaces us.
            _log.exception("a request failed")
            reply = {"fault": f"{type(error).__name__}: {error}".partition("\n")[0][:300]}
        channel.send(reply)
