"""Made-up pictures for the tests of the mapping itself, and the coordinates that they are judged in."""

import numpy as np

from regamut.colour import perceptual
from regamut.colour.gamuts import xyz_d65_matrix
from regamut.colour.spaces import parse_space

EXTEND, REDUCE = ("rec709", "rec2020"), ("rec2020", "rec709")


def linear(spaces):
    return tuple(f"{space}:linear" for space in spaces)


def light(signal, space):
    return parse_space(space).curve.decode(np.asarray(signal, float))


def xyz(signal, space):
    return light(signal, space) @ xyz_d65_matrix(parse_space(space).gamut).T


def oklab(signal, space):
    return perceptual.oklab(xyz(signal, space))


def hues(turns):
    """The cube's corners and the edges between them, from red at 0 back to red at 1."""
    return np.clip(np.abs((np.asarray(turns)[..., None] * 6 + [0, 4, 2]) % 6 - 3) - 1, 0, 1)


def clouds(width, height, channels=3, seed=0):
    """Float32 signal: smooth colours of every hue, saturation and brightness, with grain."""
    random = np.random.default_rng(seed)
    y, x = np.indices((height, width))[..., None] / max(width, height)
    waves = sum(
        np.cos(random.uniform(-14, 14, channels) * x + random.uniform(-14, 14, channels) * y + phase)
        for phase in random.uniform(0, 7, (3, channels))
    )
    return np.clip(0.5 + 0.27 * waves + random.normal(0, 0.01, waves.shape), 0, 1).astype(np.float32)


def flat(colour, width=8, height=8):
    return np.tile(np.array(colour, np.float32), (height, width, 1))
