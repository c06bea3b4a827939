"""The test host in the roles of applications, with the habits that their makers and users report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from regamut.errors import JobError
from regamut.node.host import Box, Host, HostImage, Reply

RESOLVE_PLACEHOLDER = (0, 1_798_200)  # 1,000 minutes at 29.97 frames a second
NUKE_PROJECT = (1, 100)  # a new script's range
_THUMBNAIL_TIME = -1
_FRAME_CONTROLS = ("first_frame", "last_frame")


@dataclass(frozen=True)
class HostRole:
    name: str = "regamut"
    other_frames: bool = True
    message_suite: Literal["1", "2", "broken"] = "2"
    first_time: int = 0  # added to every frame's time
    clip_range: Literal["true", "placeholder", "none"] = "true"
    timeline: Literal["clip", "project", "none"] = "none"  # what the timeline suite's bounds are
    thumbnails: bool = False  # renders small pictures too, and says that their scale is 1
    fixed_words: bool = False  # labels and choices stay as they were described
    stops_at_errors: bool = False  # renders nothing while a message is pinned to the node
    passing_instances: bool = False  # one for each frame, which cannot change a control
    top_first: bool = False  # every picture has negative row bytes


ROLES = {
    "plain": HostRole(),
    "resolve": HostRole(
        "DaVinciResolve", message_suite="1", first_time=107_961, clip_range="placeholder", timeline="clip",
        thumbnails=True,
    ),
    "nuke": HostRole("uk.co.thefoundry.nuke", timeline="project", fixed_words=True, stops_at_errors=True),
    "baselight": HostRole("Baselight", clip_range="none", passing_instances=True, top_first=True),
}  # fmt: skip


class RoleHost(Host):
    """Its caller counts frames from the role's first."""

    def __init__(self, bundle: Path, role: HostRole, environment: Mapping[str, str] | None = None) -> None:
        self.role = role
        self._pinned = False
        super().__init__(
            bundle, environment=environment, other_frames=role.other_frames, message_suite=role.message_suite
        )

    def new_project(self) -> None:
        super().new_project()
        self.touch("lut_size")  # After any edit, errors that the last project showed are shown again.

    def get(self, name: str) -> Any:
        value = super().get(name)
        return value - self.role.first_time if name in _FRAME_CONTROLS else value

    def put(self, source: HostImage, time: float = 0, output: HostImage | None = None) -> None:
        if self.role.top_first:
            source, output = replace(source, top_first=True), output and replace(output, top_first=True)
        super().put(source, time, output)

    def render(
        self, time: float = 0, window: Box | None = None, scale: Sequence[float] = (1, 1), **options: Any
    ) -> Reply:
        if self.role.stops_at_errors and self._pinned and self.touch("strength").fields["pinned"]:
            raise JobError("the plug-in left its message pinned after an edit, so it will not be rendered")
        options = {"fresh_instances": self.role.passing_instances} | options
        outcome = super().render(time, window, scale, **options)
        if self.role.thumbnails and outcome.ok:
            self._render_thumbnail()
        return outcome

    def act(self, action: str, time: float = 0, *, forked: bool = False, **options: Any) -> Reply:
        outcome = super().act(action, time, forked=forked, **options)
        self._pinned = bool(outcome.fields.get("pinned"))
        depth = 0
        for line in outcome.fields.get("journal", "").splitlines():
            depth += (line == "begin") - (line == "end")
            if line.startswith("set ") and not depth and action == "OfxActionInstanceChanged":
                raise JobError(f"the plug-in did not say that it was editing: {line}")
        if depth:
            raise JobError("the plug-in did not end its edit")
        return outcome

    def command(self, command: str, /, **options: Any) -> Mapping[str, Any]:
        role = self.role
        for name in options.keys() & {"time", "OfxPropTime"}:
            options[name] += role.first_time
        if command == "set" and options["name"] in _FRAME_CONTROLS:
            options["value"] += role.first_time
        elif command == "load":
            options |= {
                "OfxPropName": role.name,
                "timeline_suite": role.timeline != "none",
                "fixed_words": role.fixed_words,
                "passing_instances": role.passing_instances,
            }
        elif clip := options.pop("OfxImageEffectPropFrameRange", None):
            clip = [end + role.first_time for end in clip]
            options.setdefault("OfxTimeline", clip if role.timeline == "clip" else NUKE_PROJECT)
            if role.clip_range != "none":
                options["OfxImageEffectPropFrameRange"] = (
                    clip if role.clip_range == "true" else RESOLVE_PLACEHOLDER
                )
        return super().command(command, **options)

    def _render_thumbnail(self) -> None:
        thumbnail = HostImage(np.full((9, 16, 4), 0.5, np.float32))
        for clip in ("Source", "Output"):
            self._load_picture(clip, _THUMBNAIL_TIME, thumbnail)
        if not (outcome := super().render(_THUMBNAIL_TIME, thumbnail.bounds)).ok:
            raise JobError(f"the plug-in failed on a thumbnail: {outcome.message}")
