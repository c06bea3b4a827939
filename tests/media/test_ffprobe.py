"""FFmpeg's own probe reads the tags and the timecode that we write."""

import pytest

from footage import BT709, greys, write_video
from movies import IDENTITY, SIZE, probe
from regamut.media.video.codecs import CODECS, CONTAINERS

PAIRS = [
    (codec, suffix)
    for codec in CODECS
    for suffix, container in CONTAINERS.items()
    if codec.startswith(container.families) and (suffix == ".mov" or "-" not in codec) and suffix != ".m4v"
]


@pytest.mark.parametrize(("codec", "suffix"), PAIRS)
def test_tags_and_timecode(tmp_path, mapped, codec, suffix):
    def prepare(output, stream):
        stream.metadata["timecode"] = "09:59:59:23"

    source = write_video(tmp_path / "a.mov", greys(3), size=SIZE, prepare=prepare, **BT709)
    words = ("--to", "rec2020:hlg", *IDENTITY, "--codec", codec, "--frames", "1-2")
    stream, frames, whole = probe(mapped(source, f"b{suffix}", *words)[0])
    for owner in (stream, *frames):
        tags = [owner[f"color_{name}"] for name in ("primaries", "transfer", "space", "range")]
        assert tags == ["bt2020", "arib-std-b67", "bt2020nc", "tv"]
    texts = {key.lower(): text for owner in (stream, whole) for key, text in owner.get("tags", {}).items()}
    assert (texts["timecode"], len(frames), frames[0]["pts"]) == ("10:00:00:00", 2, 0)
