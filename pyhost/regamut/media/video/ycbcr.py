"""Between video frames and 16-bit RGB (ITU-T H.273, section 8.3).

FFmpeg's scaler puts white at 0.996 in 16-bit RGB, so it only resamples chroma here; the matrix is ours.
"""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from av import VideoFormat, VideoFrame
from av.video.plane import VideoPlane
from av.video.reformatter import Interpolation, VideoReformatter

from regamut.bands import row_bands
from regamut.pixels import Floats, Pixels

RGB, BT709, BT601, BT2020 = 0, 1, 6, 9
LIMITED_RANGE, FULL_RANGE = 1, 2
# By H.273 code: the name, and the luma weights of red and blue.
MATRICES = {
    BT709: ("BT.709", 0.2126, 0.0722),
    4: ("FCC", 0.30, 0.11),
    5: ("BT.601", 0.299, 0.114),
    BT601: ("BT.601", 0.299, 0.114),
    7: ("SMPTE 240M", 0.212, 0.087),
    BT2020: ("BT.2020", 0.2627, 0.0593),
}
# The sample of each pixel that holds red, green, blue and any alpha.
_PACKED = {
    **dict.fromkeys(("rgb24", "rgb48le", "xyz12le"), (3, (0, 1, 2))),
    **dict.fromkeys(("rgba", "rgba64le"), (4, (0, 1, 2, 3))),
    "bgr0": (4, (2, 1, 0)),
    "bgra": (4, (2, 1, 0, 3)),
}
_TOP = 65535
_ZERO, _WHITE = np.float32(0), np.float32(_TOP)
_RINGING = 5  # 8-bit codes
_STRIP_PIXELS = 24_576  # A strip stays in the cache, and is too small for BLAS to wake its own threads.
_RESAMPLING = Interpolation.BICUBIC | Interpolation.ACCURATE_RND | Interpolation.BITEXACT


@dataclass(frozen=True)
class Coding:
    matrix: int
    full_range: bool
    bits: int
    fields: bool = False  # 4:2:0 chroma is taken from each field apart

    @cached_property
    def from_rgb(self) -> tuple[Floats, Floats]:
        """The matrix and the offset that take RGB of 0 to 1 to the codes of the three planes."""
        step, top = 1 << (self.bits - 8), (1 << self.bits) - 1
        black, luma_span, chroma_span = (
            (0, top, top) if self.full_range else (16 * step, 219 * step, 224 * step)
        )
        if self.matrix == RGB:
            return np.eye(3)[[1, 2, 0]] * luma_span, np.full(3, float(black))
        _, red, blue = MATRICES[self.matrix]
        luma = np.array([red, 1 - red - blue, blue])
        cb, cr = (np.eye(3)[2] - luma) / (2 - 2 * blue), (np.eye(3)[0] - luma) / (2 - 2 * red)
        matrix = np.array([luma * luma_span, cb * chroma_span, cr * chroma_span])
        return matrix, np.array([black, 128.0 * step, 128.0 * step])


def has_alpha(layout: VideoFormat) -> bool:
    return any(component.is_alpha for component in layout.components) and not layout.has_palette


def is_rgb(layout: VideoFormat) -> bool:
    return bool(layout.is_rgb or layout.has_palette)


def bits_of(layout: VideoFormat) -> int:
    return max(8, layout.components[0].bits)


def share_beyond_legal(frame: VideoFrame, coding: Coding) -> float:
    """Of a frame's luma, by more than a codec's ringing. Zero for a layout whose luma is not a plane."""
    if coding.full_range or not re.fullmatch(r"yuva?4\d\dp(\d+le)?", frame.format.name):
        return 0.0
    luma = _planes(frame, coding)[0][::4, ::4] / (1 << (coding.bits - 8))
    return float(np.mean((luma < 16 - _RINGING) | (luma > 235 + _RINGING)))


def to_rgb(frame: VideoFrame, coding: Coding) -> Pixels:
    """Values beyond black and white are clipped."""
    alpha = has_alpha(frame.format)
    planes, shift = _full_size_planes(frame, coding, alpha)
    matrix, offset = coding.from_rgb
    inverse = np.ascontiguousarray((np.linalg.inv(matrix) * _TOP / (1 << shift)).T, np.float32)
    black = offset - matrix.sum(axis=1) * 0.5 / _TOP  # Half a step lower, so that truncation rounds.
    zero = (black * (1 << shift)).astype(np.float32)[:, None, None]
    pixels = np.empty((frame.height, frame.width, 3 + alpha), np.uint16)
    for rows in row_bands(pixels.shape, _STRIP_PIXELS):
        codes = np.array([plane[rows] for plane in planes[:3]], np.float32)
        codes -= zero
        rgb = codes.reshape(3, -1).T @ inverse
        pixels[rows, :, :3] = rgb.clip(_ZERO, _WHITE, out=rgb).reshape(-1, frame.width, 3)
    if alpha:
        pixels[..., 3] = np.rint((planes[3] >> shift) * np.float32(_TOP / ((1 << coding.bits) - 1)))
    return pixels


def from_rgb(pixels: Pixels, layout: str, coding: Coding) -> VideoFrame:
    """A frame of that `layout`, with its chroma sited on the left as the codecs expect."""
    height, width, _ = pixels.shape
    frame = VideoFrame(width, height, layout)
    planes = _planes(frame, coding)
    matrix, offset = coding.from_rgb
    forward, rounding = (matrix / _TOP).astype(np.float32), (offset + 0.5).astype(np.float32)[:, None]
    top = (1 << coding.bits) - 1
    # The rows that share 4:2:0 chroma lie in one strip.
    for rows in row_bands(pixels.shape, _STRIP_PIXELS, multiple=4 if coding.fields else 2):
        codes = forward @ pixels[rows, :, :3].astype(np.float32).reshape(-1, 3).T
        codes += rounding
        if coding.full_range:  # The purest red and blue would round to one above the top.
            codes.clip(_ZERO, np.float32(top), out=codes)
        luma, chroma = codes[0].reshape(-1, width), codes[1:].reshape(2, -1, width)
        planes[0][rows] = luma
        if planes[1].shape[1] < width:
            chroma = _halve_columns(chroma)
        for plane, values in zip(planes[1:3], chroma, strict=True):
            if halved := len(plane) < height:
                values = _halve_fields(values) if coding.fields else (values[::2] + values[1::2]) * 0.5
            plane[rows.start >> halved :][: len(values)] = values
    if len(planes) == 4:
        planes[3][...] = np.rint(pixels[..., 3] * np.float32(top / _TOP)) if pixels.shape[2] == 4 else top
    return frame


def _halve_columns(chroma: Floats) -> Floats:
    """By weights of 1/4, 1/2 and 1/4 about each even column."""
    if chroma.shape[2] % 2:
        chroma = np.concatenate([chroma, chroma[..., -1:]], axis=2)
    flat = chroma.reshape(-1)  # One long run is quicker than many rows, whose first columns are then mended.
    halved = flat[::2] + flat[1::2]
    halved += flat[::2]
    halved[1:] += flat[1:-1:2]
    halved = halved.reshape(*chroma.shape[:2], -1)
    halved[..., 0] = 3 * chroma[..., 0] + chroma[..., 1]
    halved *= 0.25
    return halved


def _halve_fields(values: Floats) -> Floats:
    """Chroma lies a quarter of the way down a pair of the top field's rows, and up the bottom field's."""
    halved = values[::2] * 0.75
    halved[::2] += values[2::4] * 0.25
    halved[1::2] = values[1::4] * 0.25 + values[3::4] * 0.75
    return halved


def _full_size_planes(frame: VideoFrame, coding: Coding, alpha: bool) -> tuple[list[Pixels], int]:
    """The planes at the picture's size, and the bits by which their codes were shifted up."""
    name = frame.format.name
    if name in _PACKED:
        planes = _planes(frame, coding)
        return planes, 8 * planes[0].itemsize - coding.bits
    if coding.matrix == RGB:
        layout = ("gbrap" if alpha else "gbrp") + (f"{coding.bits}le" if coding.bits > 8 else "")
        frame = _resample(frame, layout, FULL_RANGE)
    elif not re.fullmatch(r"(yuv[aj]?444p|gray)(\d+le)?", name):
        # Told of full range, the scaler may stretch the codes instead of shifting them.
        levels = FULL_RANGE if name.startswith("yuvj") else LIMITED_RANGE
        frame = _resample(frame, "yuva444p16le" if alpha else "yuv444p16le", levels)
    planes, bits = _planes(frame, coding), bits_of(frame.format)
    if len(planes) == 1:
        planes += [np.broadcast_to(1 << (bits - 1), planes[0].shape)] * 2
    return planes, bits - coding.bits


def _planes(frame: VideoFrame, coding: Coding) -> list[Pixels]:
    """Views in the order of FFmpeg's planar formats: Y, Cb, Cr or G, B, R, and then alpha."""
    bits = bits_of(frame.format)
    if frame.format.name not in _PACKED:
        return [_view(plane, bits) for plane in frame.planes]
    samples, places = _PACKED[frame.format.name]
    channels = [_view(frame.planes[0], bits, samples)[:, place::samples] for place in places]
    return [channels[1], channels[2], channels[0], *channels[3:]] if coding.matrix == RGB else channels


def _resample(frame: VideoFrame, layout: str, levels: int) -> VideoFrame:
    return VideoReformatter().reformat(
        frame,
        format=layout,
        interpolation=_RESAMPLING,
        src_color_range=levels,
        dst_color_range=levels,
        threads=1,
    )


def _view(plane: VideoPlane, bits: int, samples_a_pixel: int = 1) -> Pixels:
    samples: Pixels = np.frombuffer(plane, np.uint8 if bits == 8 else "<u2")  # type: ignore[call-overload]
    return samples.reshape(plane.height, -1)[:, : plane.width * samples_a_pixel]
