import numpy as np
import pytest


@pytest.fixture
def gaussian_weights():
    """The papers' w as a pixels × pixels matrix: σ is a third of the longer side, and edges mirror."""

    def along(size, sigma):
        centres = np.arange(size) + 0.5
        images = [sign * centres + 2 * size * turn for sign in (1, -1) for turn in range(-3, 4)]
        weights = sum(np.exp(-(((centres[:, None] - image) / sigma) ** 2) / 2) for image in images)
        return weights / weights.sum(axis=1, keepdims=True)

    return lambda height, width: np.kron(*(along(size, max(height, width) / 3) for size in (height, width)))
