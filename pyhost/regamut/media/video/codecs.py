"""The video codecs and containers that are written, and the choice among them."""

from dataclasses import dataclass, field
from pathlib import Path

from regamut.colour.spaces import Space
from regamut.errors import InputError
from regamut.limits import check_picture_size
from regamut.media.clip import Clip
from regamut.media.formats import named_depth, nearest_depth
from regamut.media.tags import cicp
from regamut.media.video import ycbcr
from regamut.media.video.clip import VideoClip
from regamut.media.video.frame_data import PROGRESSIVE


@dataclass(frozen=True)
class Codec:
    label: str
    encoder: str
    chroma: str
    depths: tuple[str, ...]
    options: dict[str, str] = field(default_factory=dict)
    alpha: bool = False
    smallest: tuple[int, int] = (1, 1)

    @property
    def codes_fields(self) -> bool:
        return self.encoder not in ("dnxhd", "libx265")


def _prores(label: str, profile: str, chroma: str = "422") -> Codec:
    return Codec(f"ProRes {label}", "prores_ks", chroma, ("10",), {"profile": profile}, chroma == "444")


def _dnxhr(profile: str, chroma: str, depth: str) -> Codec:
    options = {"profile": f"dnxhr_{profile.lower()}"}
    return Codec(f"DNxHR {profile}", "dnxhd", chroma, (depth,), options, smallest=(256, 120))


CODECS = {
    "prores": _prores("422 HQ", "hq"),
    "prores-fast": Codec("ProRes 422 HQ", "prores_aw", "422", ("10",), {"profile": "3"}),
    "prores-proxy": _prores("422 Proxy", "proxy"),
    "prores-lt": _prores("422 LT", "lt"),
    "prores-422": _prores("422", "standard"),
    "prores-4444": _prores("4444", "4444", "444"),
    "prores-4444xq": _prores("4444 XQ", "4444xq", "444"),
    "dnxhr": _dnxhr("HQX", "422", "10"),
    "dnxhr-hq": _dnxhr("HQ", "422", "8"),
    "dnxhr-444": _dnxhr("444", "444", "10"),
    "ffv1": Codec("FFV1", "ffv1", "444", ("8", "10", "12", "16"), {"level": "3", "g": "1"}, alpha=True),
    "h264": Codec("H.264", "libx264", "420", ("8", "10"), {"crf": "14"}),
    "hevc": Codec(
        "HEVC",
        "libx265",
        "420",
        ("8", "10", "12"),
        {"crf": "14", "x265-params": "log-level=none"},
        smallest=(64, 16),  # x265 writes past its buffers on pictures up to 48 wide.
    ),
}
_SPELLINGS = {"h.264": "h264", "avc": "h264", "h265": "hevc", "h.265": "hevc", "prores-hq": "prores"}


@dataclass(frozen=True)
class Container:
    muxer: str
    families: tuple[str, ...]  # of codecs; the first is the default
    sound: str  # a pattern for the sound codecs that are copied
    sound_fallback: str  # the encoder for any other sound


_MP4 = Container("mp4", ("h264", "hevc"), "aac|alac|e?ac3|mp3|flac|opus|pcm_[sf](16|24|32)[lb]e", "aac")
CONTAINERS = {
    ".mov": Container(
        "mov",
        ("prores", "dnxhr", "h264", "hevc"),
        "aac|alac|e?ac3|mp[23]|pcm_(?!dvd|blu).*",
        "pcm_s24le",
    ),
    ".mp4": _MP4,
    ".m4v": _MP4,
    ".mkv": Container("matroska", ("ffv1", "h264", "hevc", "prores"), ".*", "pcm_s24le"),
    ".mxf": Container("mxf", ("dnxhr",), "pcm_s(16|24)le", "pcm_s24le"),
}


@dataclass(frozen=True)
class Encoding:
    container: Container
    codec: Codec
    chroma: str
    alpha: bool
    coding: ycbcr.Coding

    @property
    def layout(self) -> str:
        """FFmpeg's name for the pixel format."""
        if self.coding.matrix == ycbcr.RGB and self.coding.bits == 8:
            return "bgra" if self.alpha else "bgr0"  # FFV1 has no planar RGB of eight bits.
        alpha = "a" if self.alpha else ""
        planes = f"gbr{alpha}p" if self.coding.matrix == ycbcr.RGB else f"yuv{alpha}{self.chroma}p"
        return planes + (f"{self.coding.bits}le" if self.coding.bits > 8 else "")

    @property
    def states_range(self) -> bool:
        """Neither a ProRes frame nor QuickTime's colour tag has a field for it."""
        return not (self.codec.encoder.startswith("prores") and self.container.muxer == "mov")

    def __str__(self) -> str:
        coding = self.coding
        samples = "RGB"
        if coding.matrix != ycbcr.RGB:
            samples = f"{':'.join(self.chroma)}, {ycbcr.MATRICES[coding.matrix][0]} matrix"
        levels = "full" if coding.full_range else "limited"
        return (
            f"{self.codec.label}, {coding.bits}-bit {samples}, {levels} range" + ", with alpha" * self.alpha
        )


@dataclass(frozen=True)
class Request:
    """What the user asked of a movie. None is what was not given, or is not known."""

    source: Space | None
    target: Space | None
    codec: str | None
    depth: str | int | None
    levels: str | None


def choose_encoding(path: Path, clip: Clip, request: Request) -> Encoding:
    space, name, depth, levels = request.target, request.codec, request.depth, request.levels
    container = CONTAINERS.get(path.suffix.lower())
    if container is None:
        raise InputError(f"regamut does not write {path.suffix} files; choose {', '.join(CONTAINERS)}")
    video = clip if isinstance(clip, VideoClip) else None
    hdr = bool(space and space.curve.is_hdr)
    name = _codec_name(path, container, name) if name else _default_codec(container, clip, hdr)
    codec = CODECS[name]
    width, height = clip.display_size
    check_picture_size(width, height, f"the display window of {clip.name}")
    if width < codec.smallest[0] or height < codec.smallest[1]:
        least = "x".join(map(str, codec.smallest))
        raise InputError(f"{codec.label} needs at least {least} pixels; choose another --codec")
    if codec.encoder == "prores_aw" and width % 2:
        raise InputError(f"{name} needs an even width; choose --codec prores")
    if depth is not None:
        bits = named_depth(depth, codec.depths, codec.label).bits
    elif name == "h264" and not video and not hdr:
        bits = 8  # Most players know no other H.264.
    else:
        bits = nearest_depth(clip.depth, codec.depths).bits
        bits = min(bits, 10) if name == "hevc" and not video else bits
        bits = max(bits, 10) if hdr and "10" in codec.depths else bits
    fields = bool(video and video.field_order > PROGRESSIVE and codec.codes_fields)
    odd = codec.chroma == "420" and (width % 2 or height % (4 if fields else 2))
    matrix = _matrix(codec, space, video, request.source == space)
    if matrix == ycbcr.RGB and depth is None and not video:
        bits = max(bits, 10)
    full = levels == "full" if levels else _is_usually_full(codec, matrix, space, video)
    coding = ycbcr.Coding(matrix, full, bits, fields)
    return Encoding(container, codec, "444" if odd else codec.chroma, codec.alpha and clip.has_alpha, coding)


def _is_usually_full(codec: Codec, matrix: int, space: Space | None, video: VideoClip | None) -> bool:
    if space and space.curve.defined_on_codes:
        return True
    if matrix == ycbcr.RGB:
        return not video or video.coding.full_range
    follows_source = not codec.encoder.startswith(("prores", "dnxhd"))
    return bool(follows_source and video and video.statements.full_range and video.coding.matrix != ycbcr.RGB)


def _codec_name(path: Path, container: Container, given: str) -> str:
    name = given.strip().lower().replace("_", "-")
    name = _SPELLINGS.get(name, name)
    if name not in CODECS:
        raise InputError(f"unknown codec {given!r}; choose {', '.join(CODECS)}")
    if not name.startswith(container.families):
        raise InputError(f"a {path.suffix} file cannot hold {name}; choose {', '.join(container.families)}")
    return name


def _default_codec(container: Container, clip: Clip, hdr: bool) -> str:
    video = clip if isinstance(clip, VideoClip) else None
    name = container.families[0]
    if name == "h264" and (hdr or (video and video.codec == "hevc")):
        return "hevc"
    full_chroma = video and video.layout.chroma_width(2) == 2
    return "prores-4444" if name == "prores" and (clip.has_alpha or full_chroma) else name


def _matrix(codec: Codec, space: Space | None, video: VideoClip | None, same_space: bool) -> int:
    own, lossless = video.coding.matrix if video else ycbcr.RGB, codec.encoder == "ffv1"
    primaries, _ = cicp.codes_of_space(space)
    if lossless and (own == ycbcr.RGB or same_space):  # so that an identity keeps the codes
        return own
    matrix = {5: 5, 6: ycbcr.BT601, 9: ycbcr.BT2020}.get(primaries, ycbcr.BT709) if space else own
    if codec.encoder == "dnxhd" and matrix != ycbcr.BT2020:
        return ycbcr.BT709  # Its header can name no other.
    return matrix or ycbcr.BT709
