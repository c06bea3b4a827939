"""Between equal gamuts: a plain conversion, with highlights tone-mapped if the target lacks their range."""

from typing import NamedTuple

import numpy as np

from regamut.methods.grid import Statistics
from regamut.methods.vision.base import Vision
from regamut.methods.vision.highlights import ToneRange, ceiling_of, tone_map
from regamut.pixels import Floats


class Params(NamedTuple):
    tone_range: ToneRange
    matrix: Floats


class Plain(Vision):
    source = "vision_plain.cl"
    measure_count = 2

    def params(self, statistics: Statistics) -> Params:
        return Params(self.tone_range(statistics), self.conversion.matrix)

    def map_pixels(self, light: Floats, fields: Floats, params: Params) -> Floats:
        return np.clip(
            tone_map(light, params.tone_range) @ params.matrix.T, 0, ceiling_of(light, params.tone_range)
        )
