"""How a picture file's codes are to be taken: their range, and the matrix of a DPX that holds YCbCr."""

from dataclasses import dataclass

import numpy as np

from regamut.bands import row_bands
from regamut.errors import InputError
from regamut.media.formats import Depth
from regamut.media.picture import ImageSpec
from regamut.media.still import dpx
from regamut.media.still.levels import legal_codes
from regamut.media.tags.stamp import Stamp
from regamut.options import ReadOptions, refuse
from regamut.pixels import Pixels, to_codes, to_signal

_LUMA_WEIGHTS = {"bt601": (0.299, 0.114), "bt709": (0.2126, 0.0722), "bt2020": (0.2627, 0.0593)}  # R and B


@dataclass(frozen=True)
class Coding:
    legal: bool = False
    matrix: str | None = None  # None for RGB
    note: str = ""
    doubt: str = ""  # a warning: the header claims legal range, and is not believed


def coding_of(spec: ImageSpec, depth: Depth, dpx_header: bytes, options: ReadOptions) -> Coding:
    given = options.source_range
    if not depth.has_legal_range:
        refuse(f"a {depth} picture", source_range=given if given == "legal" else None)
    if dpx_header and dpx.holds_ycbcr(dpx_header):
        return _ycbcr_coding(spec, depth, dpx_header, options)
    refuse("a picture that holds RGB", source_matrix=options.source_matrix)
    if given:
        return Coding(given == "legal", note=f"The codes are {given} range, as given")
    if not depth.has_legal_range:
        return Coding()
    if isinstance(codes := spec.getattribute("CICP"), tuple):
        return Coding() if codes[3] else Coding(True, note="The codes are legal range, by the cICP chunk")
    stamp = Stamp.parse(spec.get_string_attribute("Software"))
    low, high = dpx.reference_codes(dpx_header) if dpx_header else legal_codes(depth.bits)
    claims_legal = (low, high) in map(legal_codes, (8, 10, 12, 16))  # Some writers do not scale them.
    if stamp and stamp.legal and claims_legal:
        return Coding(True, note="The codes are legal range, by the note that regamut left")
    if not dpx_header or not 0 < low < high:
        return Coding()
    # Many writers leave 64 and 940 in the header of a full-range picture.
    claim = f"header puts black at {low} and white at {high}, but the codes are taken as full range"
    if claims_legal:
        return Coding(doubt=f"the DPX {claim}; add --from-range legal if it is right, or --from-range full")
    return Coding(note=f"The {claim}" if high < 2**depth.bits - 1 else "")


def _ycbcr_coding(spec: ImageSpec, depth: Depth, header: bytes, options: ReadOptions) -> Coding:
    if not depth.has_legal_range:
        raise InputError("a DPX of float YCbCr cannot be read; convert it to RGB first")
    matrix = options.source_matrix or dpx.matrix(header) or ("bt709" if spec.height > 576 else "bt601")
    full = dpx.reference_codes(header) == (0, 2**depth.bits - 1)
    levels = options.source_range or ("full" if full else "legal")
    note = f"The YCbCr is taken as {matrix} in {levels} range (--from-matrix and --from-range overrule that)"
    return Coding(levels == "legal", matrix, note)


def ycbcr_to_rgb(stored: Pixels, subsampled: bool, bits: int, coding: Coding) -> Pixels:
    """From Cb, Y, Cr, or in 4:2:2 from Cb and Cr in turn and Y. Alpha may follow."""
    assert coding.matrix
    red, blue = _LUMA_WEIGHTS[coding.matrix]
    top, step = 2**bits - 1, 1 << (bits - 8)
    black, luma_span, chroma_span = (16 * step, 219 * step, 224 * step) if coding.legal else (0, top, top)
    rgb = np.empty((*stored.shape[:2], stored.shape[2] + subsampled), np.uint16)
    for rows in row_bands(stored.shape):
        codes = (to_signal(stored[rows]) * top).round()
        luma, chroma = (codes[..., 1] - black) / luma_span, (codes - 128 * step) / chroma_span
        cb, cr = _both_chromas(chroma[..., 0]) if subsampled else (chroma[..., 0], chroma[..., 2])
        r, b = luma + 2 * (1 - red) * cr, luma + 2 * (1 - blue) * cb
        g = (luma - red * r - blue * b) / (1 - red - blue)
        rgb[rows] = to_codes(np.dstack([r, g, b, codes[..., 3 - subsampled :] / top]), rgb.dtype)
    return rgb


def _both_chromas(in_turn: Pixels) -> tuple[Pixels, Pixels]:
    """Each pair belongs to an even pixel, and an odd pixel lies half way to the next."""
    places = np.arange(in_turn.shape[1])
    before, after = (np.minimum(place // 2, len(places) // 2 - 1) * 2 for place in (places, places + 1))
    return (in_turn[:, before] + in_turn[:, after]) / 2, (in_turn[:, before + 1] + in_turn[:, after + 1]) / 2
