"""What the worker does for each request of the shell. It remembers nothing, so any can be repeated."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from regamut.errors import InputError
from regamut.node import panel
from regamut.node.report import checksum, holding
from regamut.node.settings import Settings, as_stored, read_shot
from regamut.node.viewport import Viewport
from regamut.node.views import draw
from regamut.pixels import Pixels

Message: TypeAlias = Mapping[str, float | str]
_CONTROL = "control."


@dataclass(frozen=True)
class _Request:
    fields: Message
    tiles: Sequence[Pixels]
    settings: Settings

    @property
    def premultiplied(self) -> bool:
        return self.settings.is_premultiplied(bool(self.fields["premultiplied"]))

    @property
    def pixel_aspect(self) -> float:
        return float(self.fields["pixel_aspect"])


def answer(fields: Message, tiles: Sequence[Pixels], device: str | None) -> Message:
    """The reply. Its field "done" holds what to tell the user."""
    stored = {
        name.removeprefix(_CONTROL): value for name, value in fields.items() if name.startswith(_CONTROL)
    }
    return _HANDLERS[str(fields["request"])](_Request(fields, tiles, Settings.read(stored, device)))


def _render(request: _Request) -> Message:
    frame, out = request.tiles
    left, top = int(request.fields["left"]), int(request.fields["top"])
    height, width, _ = out.shape
    viewport = Viewport(frame, left, top, width, height, request.premultiplied, request.pixel_aspect)
    if min(left, top) < 0 or viewport.window.shape[:2] != (height, width):
        raise ValueError("the window does not lie inside the frame")
    draw(request.settings, viewport, out)
    return {"done": ""}


def _analyse(request: _Request) -> Message:
    """Adds a frame to the analysis so far."""
    shot = request.settings.transform.analyse_shot(request.tiles, premultiplied=request.premultiplied)
    if so_far := read_shot(str(request.fields["so_far"])):
        frames = so_far.frames + 1
        means = {
            name: mean + (shot.statistics[name] - mean) / frames for name, mean in so_far.statistics.items()
        }
        shot = replace(shot, frames=frames, statistics=means)
    analysis = json.dumps(shot.to_dict())
    return {"done": holding(shot), "analysis": analysis, "checksum": checksum(analysis)}


def _panel(request: _Request) -> Message:
    changes = panel.follow(request.settings, str(request.fields["edited"]))
    return {"done": "", **{f"set.{name}": as_stored(name, value) for name, value in changes.items()}}


def _check_analysis(request: _Request) -> Message:
    """For the shell of the first release, which may still be installed."""
    return {"done": "", "stale": request.settings.analysis_is_stale}


def _check_export(request: _Request) -> Message:
    from regamut.jobs.bake.baker import Baker  # Here, to keep SciPy from delaying the first frame.

    settings = request.settings
    replaces = settings.values["lut_replace"]
    Baker.for_file(settings.transform, settings.lut_file, settings.lut_size, legal=False, overwrite=replaces)
    if settings.lut_file.exists() and not replaces:
        raise InputError(f"{settings.lut_file} exists; tick Replace, or choose another name")
    if settings.values["mix"] != 1:
        raise InputError("a LUT cannot hold Mix; set it to 1, and lower Strength instead")
    return {"done": ""}


def _export(request: _Request) -> Message:
    from regamut.jobs.bake.baker import bake_frames

    settings = request.settings
    baked = bake_frames(
        settings.transform,
        request.tiles,
        settings.lut_file,
        shot=settings.shot,
        size=settings.lut_size,
        premultiplied=request.premultiplied,
        pixel_aspect=request.pixel_aspect,
        overwrite=settings.values["lut_replace"],
    )
    return {"done": f"Wrote {baked}\n"}


_HANDLERS: dict[str, Callable[[_Request], Message]] = {
    "render": _render,
    "analyse": _analyse,
    "panel": _panel,
    "check_analysis": _check_analysis,
    "check_export": _check_export,
    "export": _export,
}
