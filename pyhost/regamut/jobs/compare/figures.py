"""The figures of one candidate on one frame, and the false-colour picture that goes with them."""

import math
import operator

import numpy as np
from numpy.typing import NDArray

from regamut.colour.curves import Srgb
from regamut.colour.gamuts import Gamut, xyz_d65_matrix
from regamut.jobs.compare.footage import Footage, shrunk, transformed
from regamut.metrics.excess import (
    EXCESS_BANDS,
    NEAR_BLACK,
    OVER_PEAK_COLOUR,
    TOLERANCE,
    channel_range,
    false_colour,
    gamut_excess,
)
from regamut.metrics.reduction import outside_gamut, texture_error
from regamut.metrics.scores import SCORES
from regamut.metrics.tone_mapping import tone_figures
from regamut.pages.columns import Column
from regamut.pages.plots import gamut_label
from regamut.pixels import Floats

MEASURED_PIXELS = 768 * 512  # the size of the pictures on which the papers take these metrics
_EDGE = 1e-3  # of the largest channel
_EDGE_COLOUR = "#3ddc84"


def smaller_gamut(footage: Footage) -> Gamut:
    return (footage.conversion.source if footage.extends else footage.conversion.target).gamut


def columns(footage: Footage) -> list[Column]:
    """In the CSV's order, which programs rely on: only append."""
    smaller, target = gamut_label(smaller_gamut(footage)), gamut_label(footage.conversion.target.gamut)
    return [
        Column("outside_percent", "Outside %", f"Pixels whose chromaticity lies outside {smaller}"),
        Column("on_edge_percent", "On edge %", f"Pixels on the edge of {target}, where clipping puts them"),
        *(Column(score.name, score.label, score.summary, score.error) for score in SCORES.values()),
        Column(
            "texture_error", "Texture error", f"Change of fine detail in colours outside {smaller}", float
        ),
        Column(
            "shading", "Shading", "Contrast that tone mapping leaves in bright saturated light", operator.neg
        ),
        Column("flat", "Flat", "Share of the steps in that light that tone mapping flattens", float),
    ]


def page_columns(footage: Footage) -> list[Column]:
    """The figures of detail come early, to be in view, and those of tone mapping only when there is any."""
    *first, texture, shading, flat = columns(footage)
    return [*first[:2], texture, *([shading, flat] if footage.conversion.loses_range else []), *first[2:]]


def for_metrics(xyz: Floats) -> Floats:
    factor = math.ceil(math.sqrt(xyz.shape[0] * xyz.shape[1] / MEASURED_PIXELS))
    return shrunk(xyz, factor).astype(np.float64)


def scores(reference: Floats, xyz: Floats) -> dict[str, float]:
    """Of two pictures that `for_metrics` gave."""
    return {name: score.measure(reference, xyz) for name, score in SCORES.items()}


def detail_figures(
    footage: Footage, reference: Floats, master: Floats | None, xyz: Floats
) -> dict[str, float]:
    """Of pictures that `for_metrics` gave. `master` is the undimmed reference, if range is lost."""
    outside = outside_gamut(reference @ np.linalg.inv(xyz_d65_matrix(smaller_gamut(footage))).T)
    tone = None if master is None else tone_figures(master, xyz)
    return {
        "texture_error": texture_error(reference, xyz, outside),
        "shading": tone.shading if tone else math.nan,
        "flat": tone.flat if tone else math.nan,
    }


def gamut_shares(footage: Footage, light: Floats) -> dict[str, float]:
    outside = gamut_excess(_in_smaller_gamut(footage, light)) > TOLERANCE
    return {
        "outside_percent": 100 * float(outside.mean()),
        "on_edge_percent": 100 * float(_on_edge(light).mean()),
    }


def gamut_overlay(footage: Footage, light: Floats, *, mark_edge: bool) -> Floats:
    """Linear sRGB."""
    overlay = false_colour(_in_smaller_gamut(footage, light), footage.conversion.cube_top)
    if mark_edge and not footage.extends:
        overlay[_on_edge(light)] = Srgb().decode(np.array(list(bytes.fromhex(_EDGE_COLOUR[1:]))) / 255)
    return overlay


def overlay_key(footage: Footage) -> list[tuple[str, str]]:
    key = [(f"{limit:.0%}", colour) for limit, colour in EXCESS_BANDS] + [("too bright", OVER_PEAK_COLOUR)]
    return key if footage.extends else [*key, ("result on the edge", _EDGE_COLOUR)]


def _in_smaller_gamut(footage: Footage, light: Floats) -> Floats:
    return transformed(light, np.linalg.inv(footage.conversion.matrix)) if footage.extends else light


def _on_edge(light: Floats) -> NDArray[np.bool_]:
    smallest, largest = channel_range(light)
    return (largest > NEAR_BLACK) & (smallest < _EDGE * largest) & (smallest >= -TOLERANCE * largest)
