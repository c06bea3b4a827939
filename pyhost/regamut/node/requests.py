"""What the worker does for each request of the shell. It remembers nothing, so any can be repeated."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from regamut.analysis import analysed_conversion
from regamut.colour.conversion import Conversion
from regamut.errors import InputError, counted
from regamut.node.settings import Settings, read_shot
from regamut.node.views import Viewport, draw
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
    status = f"Held for {shot.method}, from {counted(shot.frames, 'frame')}."
    if not shot.statistics:
        status = f"Nothing to hold: with these spaces {shot.method} uses no statistics."
    return {"done": status, "analysis": json.dumps(shot.to_dict())}


def _check_analysis(request: _Request) -> Message:
    try:
        shot, spaces = (
            read_shot(request.settings.values["analysis"]),
            Conversion(request.settings.conversion),
        )
    except InputError:  # The user is between two edits, and the render says what is missing.
        return {"done": "", "stale": False}
    return {"done": "", "stale": shot is not None and not spaces.suits(analysed_conversion(shot))}


def _check_export(request: _Request) -> Message:
    from regamut.jobs.bake.baker import Baker  # Here, to keep SciPy from delaying the first frame.

    settings = request.settings
    Baker.for_file(settings.transform, settings.lut_file, settings.lut_size, legal=False)
    if settings.lut_file.exists() and not settings.values["lut_replace"]:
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
    "check_analysis": _check_analysis,
    "check_export": _check_export,
    "export": _export,
}
