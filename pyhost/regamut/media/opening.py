"""Opening a still, a sequence or a video by its name."""

from pathlib import Path

from regamut.media.clip import Clip
from regamut.media.formats import is_video
from regamut.media.still.clip import StillClip
from regamut.options import ReadOptions


def open_clip(name: str | Path, frames: str | None = None, options: ReadOptions | None = None) -> Clip:
    """`frames` chooses some, as in "1001-1100". A video's frames count from 0, and a still is frame 0."""
    options = options or ReadOptions()
    if is_video(Path(name)):
        from regamut.media.video.clip import VideoClip  # PyAV stays off a still's start-up path.

        return VideoClip(Path(name), frames, options)
    return StillClip(Path(name), frames, options)
