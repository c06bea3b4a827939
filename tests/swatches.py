"""Small pictures and LUTs with known answers, for the tests of the pages."""

import sys

import numpy as np

from regamut.media.still.writer import write_picture

# A name that is markup, a script's end, a template and a spreadsheet formula.
AWKWARD_NAME = "=1+1 <img src=x onerror=window.injected=1> <!--<script> {{7}} é"
if sys.platform == "win32":  # No file's name may have < or > there.
    AWKWARD_NAME = "=1+1 &lt;img&gt; {{7}} é"


def swatches(green=(0.1, 0.7, 0.15)):
    """48×32 signal: grey above; below, a muted red, and a green that as BT.2020 lies outside P3."""
    signal = np.full((32, 48, 3), 0.5, np.float32)
    signal[16:, :24], signal[16:, 24:] = (0.6, 0.45, 0.45), green
    return signal


def write_swatches(path, space="rec2020", **colours):
    write_picture(path, swatches(**colours), space)
    return path


def write_gain_lut(path, gain=1.0):
    rows = (f"{r * gain} {g * gain} {b * gain}\n" for b in (0, 1) for g in (0, 1) for r in (0, 1))
    path.write_text("LUT_3D_SIZE 2\n" + "".join(rows))
    return path


def fields(value):
    """Every path of keys in a JSON value."""
    if isinstance(value, list):
        return set().union(*map(fields, value))
    if isinstance(value, dict):
        return {(key, *rest) for key, inner in value.items() for rest in {(), *fields(inner)}}
    return set()
