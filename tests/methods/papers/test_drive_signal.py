import numpy as np
import pytest

from regamut import InputError, Mapper, map_image

SPACES = "rec709:linear", "p3-d65:linear"


def test_same_drive_signal_keeps_the_code_values():
    codes = np.random.default_rng(0).integers(0, 256, (8, 8, 3), dtype=np.uint8)
    np.testing.assert_array_equal(map_image(codes, "rec709", "rec2020", method="sds"), codes)


@pytest.mark.parametrize(
    ("saturation", "controls", "kappa"),
    [(0.8, {}, 0), (0.85, {}, 0.25), (1, {}, 1), (0.4, {"mix_start": 0.2, "mix_end": 0.6}, 0.5)],
)
def test_hybrid_mapping_mixes_by_saturation(saturation, controls, kappa):
    light = (0.9 * np.array([[[1, 0.5 + (1 - saturation) / 2, 1 - saturation]]])) ** 2.4
    expected = (1 - kappa) * map_image(light, *SPACES, method="clip", device="reference") + kappa * light
    np.testing.assert_allclose(map_image(light, *SPACES, method="hcm", **controls), expected, atol=1e-12)


def test_a_mix_that_ends_before_it_starts_is_refused():
    with pytest.raises(InputError, match=r"mix_start \(0.8\) must be below mix_end \(0.6\)"):
        Mapper(*SPACES, method="hcm", mix_end=0.6)
