"""What a codec or a container cannot keep of a clip, in words for the user."""

from collections.abc import Iterator

from regamut.colour.curves import Pq
from regamut.colour.spaces import Space
from regamut.media.clip import Clip
from regamut.media.tags import cicp
from regamut.media.video.clip import VideoClip
from regamut.media.video.codecs import Encoding
from regamut.media.video.frame_data import PROGRESSIVE
from regamut.media.video.timing import Timing


def movie_losses(clip: Clip, encoding: Encoding, space: Space | None, timing: Timing) -> Iterator[str]:
    muxer, codec, aspect = encoding.container.muxer, encoding.codec, clip.pixel_aspect
    primaries, transfer = cicp.codes_of_space(space)
    if space and cicp.UNSPECIFIED in (primaries, transfer):
        part = "primaries" if primaries == cicp.UNSPECIFIED else "curve"
        yield f"video tags have no code for the {part} of {space}; players will have to be told"
    if encoding.coding.full_range and not encoding.states_range:
        yield "a ProRes .mov has no tag for full range; set its data levels to full in other programs"
    # PyAV cannot tell Matroska or MXF the aspect, so there only H.264 and HEVC carry it.
    if aspect != 1 and muxer in ("matroska", "mxf") and codec.chroma != "420":
        yield f"the output leaves out the pixel aspect of {aspect:.4g}; a .mov would keep it"
    if muxer == "mxf" and clip.orientation != 1:
        yield "the output leaves out the rotation, which MXF cannot hold"
    if muxer == "mxf" and not timing.is_constant:
        yield "MXF has a constant frame rate, so the frames lose their uneven timing"
    if clip.depth.bits > encoding.coding.bits:
        yield f"the {clip.depth} input is written as {encoding.coding.bits}-bit {codec.label}"
    if isinstance(clip, VideoClip):
        if not (space and isinstance(space.curve, Pq)):
            yield from (f"the output leaves out {label}" for label in clip.hdr10_labels)
        yield from _of_video(clip, encoding)


def _of_video(clip: VideoClip, encoding: Encoding) -> Iterator[str]:
    is_mxf = encoding.container.muxer == "mxf"
    chroma = {4: "444", 2: "422"}.get(clip.layout.chroma_width(2) * clip.layout.chroma_height(2), "420")
    if chroma > encoding.chroma:
        yield f"the {':'.join(chroma)} input is written as {':'.join(encoding.chroma)}"
    if clip.header.aperture and is_mxf:
        yield f"the output leaves out {clip.aperture_label}; a .mov would keep it"
    if clip.field_order > PROGRESSIVE and is_mxf:
        yield "the output leaves out the field order of the interlaced source; a .mov would keep it"
    elif clip.field_order > PROGRESSIVE and not encoding.codec.codes_fields:
        yield (
            f"the source is interlaced, and {encoding.codec.label} codes whole frames, "
            "so only the container states the field order"
        )
