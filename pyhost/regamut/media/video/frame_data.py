"""What FFmpeg attaches to a decoded frame: HDR10 metadata, the order of its fields, and what we leave out."""

import struct

import av
from av.filter import Graph
from av.sidedata.sidedata import Type as SideData

from regamut.media.tags.hdr10 import LightLevel, MasteringDisplay

# FFmpeg's field orders. In practice "top coded first, bottom shown first" means top first, and so on.
PROGRESSIVE, TOP_FIRST, BOTTOM_FIRST = 1, (2, 4), (3, 5)
_LOST = {
    "DYNAMIC_HDR_PLUS": "the HDR10+ metadata",
    "DOVI_METADATA": "the Dolby Vision metadata",
    "AMBIENT_VIEWING_ENVIRONMENT": "the ambient viewing environment",
    "ICC_PROFILE": "the ICC profile",
    "A53_CC": "the closed captions",
    "AFD": "the active format description",
    "STEREO3D": "the stereo layout",
    "SPHERICAL": "the spherical projection",
}


def never_kept(frame: av.VideoFrame, *, has_dolby_vision: bool) -> list[str]:
    kinds = {kind.name for kind in frame.side_data} | ({"DOVI_METADATA"} if has_dolby_vision else set())
    return [label for name, label in _LOST.items() if name in kinds]


def display_matrix(frame: av.VideoFrame) -> tuple[int, ...] | None:
    matrix = frame.side_data.get(SideData.DISPLAYMATRIX)
    return struct.unpack("9i", bytes(matrix)) if matrix else None


def mastering_display(frame: av.VideoFrame) -> MasteringDisplay | None:
    if not (data := frame.side_data.get(SideData.MASTERING_DISPLAY_METADATA)):
        return None
    *ratios, has_primaries, has_luminance = struct.unpack_from("22i", bytes(data))
    *xy, black, peak = (top / (bottom or 1) for top, bottom in zip(ratios[::2], ratios[1::2], strict=True))
    light = (peak, black) if has_luminance and peak > 0 else (None, None)
    return MasteringDisplay(tuple(xy) if has_primaries and any(xy) else None, *light)


def light_level(frame: av.VideoFrame) -> LightLevel | None:
    data = frame.side_data.get(SideData.CONTENT_LIGHT_LEVEL)
    return LightLevel(*struct.unpack_from("2I", bytes(data))) if data else None


def field_order(frame: av.VideoFrame, of_stream: int) -> int:
    """An interlaced frame knows best: FFmpeg's figure for an H.264 stream can be the wrong way round."""
    if not frame.interlaced_frame:
        return max(of_stream, PROGRESSIVE)
    graph = filter_graph(frame, "select", "eq(interlace_type,TOPFIRST)")  # PyAV does not show the flag.
    graph.push(frame)
    try:
        graph.pull()
        orders = TOP_FIRST
    except av.BlockingIOError:
        orders = BOTTOM_FIRST
    return of_stream if of_stream in orders else orders[0]


def filter_graph(frame: av.VideoFrame, name: str, arguments: str) -> Graph:
    """One filter, for frames like this one."""
    graph = Graph()
    source = graph.add(
        "buffer",
        video_size=f"{frame.width}x{frame.height}",
        pix_fmt=frame.format.name,
        time_base=str(frame.time_base or "1/24"),
        colorspace=str(frame.colorspace),
        range=str(frame.color_range),
    )
    graph.link_nodes(source, graph.add(name, arguments), graph.add("buffersink")).configure()
    return graph
