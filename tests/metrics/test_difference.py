import numpy as np
import pytest

from regamut.colour.catalogue import colour_science
from regamut.colour.gamuts import GAMUTS
from regamut.metrics.difference import delta_e_1976, delta_e_1994, delta_e_2000, delta_e_itp

WHITE = GAMUTS["rec2020"].to_xyz.sum(axis=1)


@pytest.mark.parametrize(
    ("difference", "reference", "test", "expected"),
    [
        (delta_e_1976, (50, 10, 10), (52, 13, 16), 7),
        (delta_e_1994, (50, 40, 0), (50, 20, 0), 20 / (1 + 0.045 * 40)),
        (delta_e_2000, (50, 2.6772, -79.7751), (50, 0, -82.7485), 2.0425),  # Sharma's first pair
    ],
)
def test_cie_differences(difference, reference, test, expected):
    first, second = colour_science().Lab_to_XYZ([reference, test])
    assert difference(first, second) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("white", [100, 203])
def test_itp_from_black_to_100_nits_is_720_times_its_pq_code(white):
    difference = delta_e_itp(np.zeros(3), WHITE * 100 / white, reference_white=white)
    assert difference == pytest.approx(720 * 0.508078, abs=2e-3)


def test_itp_follows_the_formula_of_bt2124():
    rgb = np.array([[0.6, 0.2, 0.1], [0.5, 0.25, 0.3]])
    lms = 203 * rgb @ np.array([[1688, 2146, 262], [683, 2951, 462], [99, 309, 3688]]).T / 4096
    to_itp = np.array([[2048, 2048, 0], [3305, -6806.5, 3501.5], [17933, -17390, -543]]) / 4096
    itp = colour_science().models.eotf_inverse_ST2084(lms) @ to_itp.T
    expected = 720 * np.linalg.norm(itp[0] - itp[1])
    assert delta_e_itp(*rgb @ GAMUTS["rec2020"].to_xyz.T) == pytest.approx(expected)
