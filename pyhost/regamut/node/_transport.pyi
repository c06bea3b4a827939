from collections.abc import Mapping

from regamut.pixels import Pixels

PROTOCOL_VERSION: int
LARGEST_SIDE: int

class Disconnected(Exception): ...
class ProtocolError(Exception): ...

class Channel:
    def __init__(self, descriptor: int, /) -> None:
        """Takes over a connected socket."""
    def wait(self, seconds: float, /) -> bool:
        """Whether a message, or the end of the connection, has come."""
    def receive(self) -> tuple[dict[str, float | str], list[Pixels]]:
        """The fields, and the tiles as writable views of the shared memory."""
    def send(self, fields: Mapping[str, float | str], /) -> None: ...

def end_with_parent() -> None: ...
