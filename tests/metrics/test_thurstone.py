import numpy as np
import pytest
from scipy.special import ndtr

from regamut.metrics.thurstone import best_hit_rate, case_v, hit_rate

TRUTH = np.array([0.7, 0.3, 0.0, -0.2, -0.8])


def simulated_wins(truth, judgements, random):
    upper = np.triu(random.binomial(judgements, ndtr(truth[:, None] - truth)), 1)
    return (upper + np.triu(judgements - upper, 1).T).astype(float)


def test_many_simulated_judgements_give_back_the_true_scores():
    scale = case_v(simulated_wins(TRUTH, 5000, np.random.default_rng(1)))
    assert scale.scores == pytest.approx(TRUTH, abs=0.03)
    assert scale.scores.sum() == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("judgements", [15, 60, 450])
def test_the_intervals_hold_the_truth_about_95_times_in_100(judgements):
    random = np.random.default_rng(2)
    scales = [case_v(simulated_wins(TRUTH, judgements, random)) for _ in range(600)]
    assert 0.92 < np.mean([abs(scale.scores - TRUTH) < scale.margins for scale in scales]) < 0.98


def test_one_split_pair_is_its_normal_deviate():
    assert case_v(np.array([[0, 75.0], [25, 0]])).scores == pytest.approx([0.33724, -0.33724], abs=1e-5)


def test_unanimous_and_even_pairs_stay_finite():
    assert case_v(np.array([[0, 10.0], [0, 0]])).scores[0] == pytest.approx(0.62666 * np.log(21) / 2, 1e-4)
    assert case_v(np.array([[0, 5.0], [5, 0]])).scores == pytest.approx([0, 0])


def test_a_pair_that_nobody_judged_is_refused():
    with pytest.raises(ValueError, match="every pair"):
        case_v(np.array([[0, 3.0, 0], [1, 0, 2], [0, 2, 0]]))


def test_hit_rate_counts_choices_scene_by_scene():
    wins = np.array([[[0, 8.0], [2, 0]], [[0, 3], [7, 0]]])
    assert hit_rate(wins, np.array([[1.0, 2], [1, 2]])) == pytest.approx(11 / 20)
    assert hit_rate(wins, np.array([[1.0, 2], [2, 1]])) == best_hit_rate(wins) == pytest.approx(15 / 20)
    assert hit_rate(wins, np.array([[1.0, 1], [np.nan, 2]])) == 0.5
