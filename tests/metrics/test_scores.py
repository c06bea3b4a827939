import math

import numpy as np
import pytest

from regamut.colour.gamuts import GAMUTS
from regamut.errors import InputError
from regamut.metrics.scores import SCORES

every_score = pytest.mark.parametrize("score", SCORES.values(), ids=SCORES)


def xyz_of(codes):
    return np.asarray(codes, dtype=float) ** 2.4 @ GAMUTS["rec2020"].to_xyz.T


@every_score
def test_more_damage_ranks_worse(score):
    rng = np.random.default_rng(1)
    codes, damage = rng.uniform(0.3, 0.7, (24, 32, 3)), rng.uniform(0, 1, (24, 32, 3))
    same, slight, heavy = (score.measure(xyz_of(codes), xyz_of(codes + k * damage)) for k in (0, 0.02, 0.2))
    assert same == pytest.approx({"psnr": math.inf, "sc": 1}.get(score.name, 0), abs=1e-9)
    assert score.error(same) < score.error(slight) < score.error(heavy)


@every_score
def test_colours_beyond_every_display_give_a_finite_figure(score):
    reference, test = np.random.default_rng(2).uniform(-0.2, 40, (2, 12, 12, 3))
    assert math.isfinite(score.measure(reference, test))


@every_score
def test_a_single_pixel_is_undefined_only_for_metrics_with_a_window(score):
    figure = score.measure(xyz_of([[[0.2, 0.4, 0.6]]]), xyz_of([[[0.3, 0.4, 0.6]]]))
    assert math.isnan(figure) == (score.name in ("cid", "icid", "lmse"))


@every_score
def test_pictures_of_different_sizes_are_refused(score):
    with pytest.raises(InputError, match="one size"):
        score.measure(np.ones((12, 12, 3)), np.ones((1, 12, 3)))


def test_fidelity_measures_of_a_worked_example():
    reference = np.full((3, 3, 3), 0.5)
    reference[1, 1] = 0.75
    test = reference.copy()
    test[1, 1, 0], test[0, 0, 2] = 0.25, 0.75
    expected = {
        "mse": (0.5**2 + 0.25**2) / 27,
        "psnr": 10 * math.log10(27 / 0.3125),
        "lmse": 2**2 / 3,
        "sc": (24 * 0.25 + 3 * 0.5625) / (23 * 0.25 + 3 * 0.5625 + 0.0625),
        "nae": 0.75 / 14.25,
        "md": 0.5,
        "ad": 0.75 / 27,
        "ad_signed": 0.25 / 27,
    }
    figures = {name: SCORES[name].measure(xyz_of(reference), xyz_of(test)) for name in expected}
    assert figures == pytest.approx(expected)


def test_a_ratio_to_black_is_undefined():
    black = np.zeros((12, 12, 3))
    undefined = {name for name, score in SCORES.items() if math.isnan(score.measure(black, black))}
    assert undefined == {"lmse", "sc", "nae"}


def test_a_two_sided_figure_is_ranked_by_its_distance_from_the_ideal():
    assert SCORES["sc"].error(1.1) < SCORES["sc"].error(0.7)
    assert SCORES["ad_signed"].error(0.1) < SCORES["ad_signed"].error(-0.3)
