"""Pictures as data URIs, tagged so that a colour-managed browser shows the colours that they hold."""

import base64
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from regamut.colour.gamuts import GAMUTS
from regamut.colour.spaces import parse_space
from regamut.media.still.writer import write_picture
from regamut.metrics.excess import TOLERANCE, gamut_excess
from regamut.pixels import Floats, Pixels, to_codes

# By the names that CSS gives to displays' gamuts, smallest first.
_SDR_SPACES = {"srgb": "srgb", "p3": "display-p3", "rec2020": "rec2020:srgb"}
_HDR_SPACE = "rec2020:pq"
_UNSEEN_EXCESS = 1e-4
# Of a picture's pixels. A display that clips more than this gets a warning.
_NOTICEABLE_SHARE = 0.001


@dataclass(frozen=True)
class BrowserPicture:
    uri: str
    space: str
    clipped: dict[str, float]  # for each display gamut that is too small, the share of pixels outside it
    hdr: bool


def browser_picture(xyz: Floats, *, hdr: bool = False) -> BrowserPicture:
    """A lossless PNG in the smallest display gamut that holds it, which spends the codes best."""
    excess = {name: gamut_excess(_linear(xyz, space)) for name, space in _SDR_SPACES.items()}
    beyond = {name: float((amount > TOLERANCE).mean()) for name, amount in excess.items()}
    clipped = {name: share for name, share in beyond.items() if share > _NOTICEABLE_SHARE}
    holder = next((name for name, amount in excess.items() if amount.max() < _UNSEEN_EXCESS), "rec2020")
    space = _HDR_SPACE if hdr else _SDR_SPACES[holder]
    curve = parse_space(space).curve
    signal = curve.encode(np.clip(_linear(xyz, space), 0, curve.peak))
    codes = to_codes(signal, np.dtype(np.uint16)) if hdr else dithered(signal)
    return BrowserPicture(png_uri(_encoded(codes, space, ".png")), space, clipped, hdr)


def overlay_uri(light: Floats) -> str:
    """Linear sRGB that is only a diagram, so JPEG will do."""
    codes = to_codes(parse_space("srgb").curve.encode(light), np.dtype(np.uint8))
    return _uri("jpeg", _encoded(codes, "srgb", ".jpg"))


def png_uri(content: bytes) -> str:
    return _uri("png", content)


def decoding(space: str) -> dict[str, Any]:
    """What a page's script needs to take this space's 8-bit codes to XYZ, relative to white."""
    parsed = parse_space(space)
    matrix = parsed.gamut.to_xyz / GAMUTS["srgb"].to_xyz.sum(axis=1, keepdims=True)
    return {"light": parsed.curve.decode(np.linspace(0, 1, 256)).tolist(), "matrix": matrix.tolist()}


def dithered(signal: Floats) -> Pixels:
    """8 bits without bands. The pattern is fixed, so equal colours in two pictures get equal codes."""
    threshold = np.zeros((1, 1), np.float32)
    for _ in range(3):  # Bayer's 8×8 matrix
        threshold = np.block([[4 * threshold, 4 * threshold + 2], [4 * threshold + 3, 4 * threshold + 1]])
    rows, columns = np.ogrid[: signal.shape[0], : signal.shape[1]]
    offsets = (threshold[rows % 8, columns % 8, None] + 0.5) / 64
    return np.asarray(np.clip(signal, 0, 1) * 255 + offsets).astype(np.uint8)


def _linear(xyz: Floats, space: str) -> Floats:
    return xyz @ np.linalg.inv(parse_space(space).gamut.to_xyz).T.astype(xyz.dtype)


def _encoded(codes: Pixels, space: str, suffix: str) -> bytes:
    with tempfile.TemporaryDirectory(prefix="regamut-") as folder:
        path = Path(folder, f"picture{suffix}")
        write_picture(path, codes, space)
        return path.read_bytes()


def _uri(kind: str, content: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
