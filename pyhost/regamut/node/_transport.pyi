from collections.abc import Mapping

from regamut.pixels import Pixels

PROTOCOL_VERSION: int
LARGEST_SIDE: int

class Disconnected(Exception): ...
class ProtocolError(Exception): ...

class Descriptor:
    @property
    def number(self) -> int:
        """A file descriptor, or on Windows a handle."""
    def close(self) -> None: ...

class Channel:
    def __init__(self, descriptor: int, /) -> None:
        """Takes over a connected socket."""
    def wait(self, seconds: float, /) -> bool:
        """Whether a message, or the end of the connection, has come."""
    def receive(self) -> tuple[dict[str, float | str], list[Pixels]]:
        """The fields, and the tiles as writable views of the shared memory."""
    def send(self, fields: Mapping[str, float | str], /) -> None: ...
    def close(self) -> None: ...

def open_channel() -> tuple[Channel, Descriptor]:
    """A channel, and the socket at its other end, to give to a child."""

def basic_environment() -> list[str]:
    """What the shell would pass to any program, for a test to read: Wine adds to it on the way."""

def inherited_socket() -> int: ...
def settle_as_child() -> None: ...
