"""Drives the project's own OpenFX host (plugin/host), which loads a bundle in a process of its own."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO, Any, Self, TypeAlias

import numpy as np

from regamut.errors import JobError
from regamut.node._transport import Disconnected, open_channel
from regamut.node.bundle import TEST_HOST, binary_in, built_file
from regamut.node.controls import CONTROLS
from regamut.pixels import Pixels

# x1, y1, x2, y2 in pixels, with y upward.
Box: TypeAlias = tuple[int, int, int, int]

_DEPTHS = {"uint8": "Byte", "uint16": "Short", "float16": "Half", "float32": "Float"}
_MENUS = {control.name: list(control.options) for control in CONTROLS if control.kind == "menu"}
_LONGEST_WAIT = 600  # seconds; the shell gives up on a worker before that


@dataclass(frozen=True)
class HostImage:
    """Pixels, top row first, and the way that the host lays them out."""

    pixels: Pixels
    corner: tuple[int, int] = (0, 0)  # the bottom left pixel
    padding: int = 0  # bytes after each row
    top_first: bool = False  # which makes the row bytes negative
    premultiplied: bool = False
    pixel_aspect: float = 1.0
    properties: Mapping[str, object] = field(default_factory=dict)  # in place of the true ones

    @property
    def bounds(self) -> Box:
        (x, y), (height, width, _) = self.corner, self.pixels.shape
        return x, y, x + width, y + height


@dataclass(frozen=True)
class Reply:
    ok: bool
    message: str  # what the plug-in showed, or keeps pinned to the node
    fields: Mapping[str, Any]


class Host:
    def __init__(
        self,
        bundle: Path,
        *,
        environment: Mapping[str, str] | None = None,
        other_frames: bool = True,
        message_suite: str = "2",
    ) -> None:
        self._abilities = {
            "binary": str(binary_in(bundle)),
            "OfxImageEffectPropTemporalClipAccess": other_frames,
            "message_suite": message_suite,
        }
        self._outputs: dict[float, HostImage] = {}
        self._folder = tempfile.TemporaryDirectory(prefix="regamut-host-")
        self._file, self._errors = Path(self._folder.name, "picture"), Path(self._folder.name, "errors")
        self._channel, far = open_channel()
        self._closed = False
        with closing(far), self._errors.open("wb") as errors:
            self.process = _start(far.number, {**os.environ, **(environment or {})}, errors)
        try:
            self.description = self.load()
        except JobError:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> str:
        """End the host, and return what it wrote to standard error."""
        if self._closed:
            return ""
        self._closed = True
        with closing(self._channel), self._folder:
            with suppress(Disconnected):
                self._channel.send({"command": "quit"})
            try:
                self.process.wait(10)
            except subprocess.TimeoutExpired:
                self.process.kill()
                self.process.wait()
            return self._errors.read_text("utf-8", "replace").strip()

    def load(self) -> Mapping[str, Any]:
        """Unload the plug-in if it is loaded, load it, and return all that it describes."""
        return self.command("load", **self._abilities)

    def new_project(self) -> None:
        """Forget the pictures and the controls' values."""
        self._outputs.clear()
        self.command("new_project")

    def set(self, time: float = 0, **values: float | str) -> None:
        """Set controls from `time` on. A menu takes a choice's meaning or its position."""
        for name, value in values.items():
            stored = _MENUS[name].index(value) if name in _MENUS and isinstance(value, str) else value
            self.command("set", name=name, value=stored, time=time)

    def get(self, name: str) -> Any:
        return self.command("get", name=name, time=0)["value"]

    def touch(self, name: str, time: float = 0, reason: str = "OfxChangeUserEdited", **options: Any) -> Reply:
        """Tell the plug-in that a control was changed, or a button pressed."""
        options |= {"OfxPropType": "OfxTypeParameter", "OfxPropName": name, "OfxPropChangeReason": reason}
        return self.act("OfxActionInstanceChanged", time, **options)

    def put(self, source: HostImage, time: float = 0, output: HostImage | None = None) -> None:
        """Give the clips their pictures at `time`. The output's is by default like the source's."""
        self._outputs[time] = output or replace(source, pixels=np.zeros_like(source.pixels))
        self._load_picture("Source", time, source)
        self._load_picture("Output", time, self._outputs[time])
        times = min(self._outputs), max(self._outputs)
        alpha = _alpha_label(source)
        self.command(
            "describe_source", OfxImageEffectPropFrameRange=times, OfxImageEffectPropPreMultiplication=alpha
        )

    def render(
        self, time: float = 0, window: Box | None = None, scale: Sequence[float] = (1, 1), **options: Any
    ) -> Reply:
        return self.act(
            "OfxImageEffectActionRender",
            time,
            OfxImageEffectPropRenderWindow=window or self._outputs[time].bounds,
            OfxImageEffectPropRenderScale=scale,
            **options,
        )

    def take(self, time: float = 0) -> Pixels:
        """The output's pixels, top row first."""
        self.command("save_picture", time=time, file=str(self._file))
        output = self._outputs[time]
        rows = np.fromfile(self._file, np.uint8).reshape(len(output.pixels), -1)
        rows, padding = np.hsplit(rows if output.top_first else rows[::-1], [output.pixels[0].nbytes])
        if padding.any():
            raise JobError("the plug-in wrote between the rows of its output")
        return np.ascontiguousarray(rows).view(output.pixels.dtype).reshape(output.pixels.shape)

    def act(self, action: str, time: float = 0, *, forked: bool = False, **options: Any) -> Reply:
        """Options are the action's properties, and those that plugin/host/main.cpp reads."""
        reply = self.command("act_in_fork" if forked else "act", action=action, OfxPropTime=time, **options)
        if reply.get("on_loan"):
            raise JobError("the plug-in did not give back every picture that it fetched")
        return Reply(
            reply["status"] == 0, f"{reply.get('messages', '')}{reply.get('pinned', '')}".strip(), reply
        )

    def command(self, command: str, /, **options: Any) -> Mapping[str, Any]:
        fields: dict[str, float | str] = {"command": command}
        for name, value in options.items():
            if name.startswith("Ofx"):
                values = value if isinstance(value, tuple | list) else [value]
                fields |= {f"{name}:{index}": each for index, each in enumerate(values)}
            else:
                fields[name] = value
        try:
            self._channel.send(fields)
            # A second at a time, to let Ctrl-C through.
            if any(self._channel.wait(1) for _ in range(_LONGEST_WAIT)):
                return self._channel.receive()[0]
        except Disconnected:
            pass
        errors = self.close()
        raise JobError(errors or f"the test host stopped with status {self.process.returncode}")

    def _load_picture(self, clip: str, time: float, picture: HostImage) -> None:
        height, _, channels = picture.pixels.shape
        rows = np.ascontiguousarray(picture.pixels if picture.top_first else picture.pixels[::-1])
        memory = np.pad(rows.reshape(height, -1).view(np.uint8), ((0, 0), (0, picture.padding)))
        memory.tofile(self._file)
        row_bytes = memory.shape[1]
        properties = {
            "OfxImagePropBounds": picture.bounds,
            "OfxImagePropRowBytes": -row_bytes if picture.top_first else row_bytes,
            "OfxImagePropPixelAspectRatio": picture.pixel_aspect,
            "OfxImageEffectPropPixelDepth": f"OfxBitDepth{_DEPTHS[picture.pixels.dtype.name]}",
            "OfxImageEffectPropComponents": f"OfxImageComponent{'RGBA'[:channels]}",
            "OfxImageEffectPropPreMultiplication": _alpha_label(picture),
            **picture.properties,
        }
        offset = (height - 1) * row_bytes if picture.top_first else 0
        self.command("load_picture", clip=clip, time=time, file=str(self._file), offset=offset, **properties)


def _start(socket: int, environment: Mapping[str, str], errors: IO[bytes]) -> "subprocess.Popen[bytes]":
    command = [str(built_file(TEST_HOST)), str(socket)]
    if sys.platform == "win32":
        os.set_handle_inheritable(socket, True)
        only = subprocess.STARTUPINFO(lpAttributeList={"handle_list": [socket]})
        return subprocess.Popen(command, env=environment, stderr=errors, startupinfo=only)
    return subprocess.Popen(command, env=environment, stderr=errors, pass_fds=[socket])


def _alpha_label(picture: HostImage) -> str:
    return "OfxImageAlphaPremultiplied" if picture.premultiplied else "OfxImageAlphaUnPremultiplied"
