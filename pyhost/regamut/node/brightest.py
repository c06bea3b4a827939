"""The most light that the node's method puts out, where the spaces set no limit.

`vision` takes a linear picture that stays within 0..1 as SDR, and keeps it so. The plain conversion that it
is mixed and compared with must do the same, as must the view of what is out of gamut.
"""

import math
from collections.abc import Callable

import numpy as np

from regamut.methods.vision.base import Vision
from regamut.methods.vision.highlights import ceiling_of
from regamut.node.settings import Settings
from regamut.node.viewport import Viewport
from regamut.pixels import Floats


def light_limit(settings: Settings, viewport: Viewport) -> Callable[[Floats], Floats] | None:
    """From pixels of source light to the largest value of each one's result. None if `clip` has that too."""
    transform = settings.transform
    conversion, model = transform.conversion, transform.model
    if not math.isinf(conversion.ceiling):
        return None
    if isinstance(model, Vision):
        shot = settings.shot or transform.analyse_shot([viewport.frame], premultiplied=viewport.premultiplied)
        tones = model.tone_range(transform.held_statistics(shot) or {})
        return lambda light: ceiling_of(light, tones)
    if model.keeps_open_range:
        return None
    return lambda light: np.full_like(light[..., :1], conversion.cube_top)
