"""Scales from pair comparisons (Thurstone's Case V), and how well a metric predicts the choices."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from regamut.pixels import Floats

_Z_95 = float(ndtri(0.975))
_SLOPE_AT_EVEN_ODDS = math.sqrt(math.pi / 8)


@dataclass(frozen=True)
class Scale:
    """Scores have a mean of 0. A gap of 1 means that the better of two is chosen 84% of the time."""

    scores: Floats
    margins: Floats  # half the width of each 95% interval


def judged_every_pair(wins: Floats) -> bool:
    return bool((wins + wins.T + np.eye(len(wins)) > 0).all())


def case_v(wins: Floats) -> Scale:
    """`wins[i, j]` counts the choices of i over j. The steps are those of Ngo et al. 2015, section 2.1."""
    if not judged_every_pair(wins):
        raise ValueError("every pair must be judged at least once")
    count = len(wins)
    padded = wins + 0.5  # keeps a unanimous pair finite
    log_odds = np.log(padded / padded.T)
    split = (wins > 0) & (wins.T > 0) & (wins != wins.T)
    slope = _SLOPE_AT_EVEN_ODDS
    if split.any():
        deviates = ndtri(wins[split] / (wins + wins.T)[split])
        slope = float(deviates @ log_odds[split] / (log_odds[split] @ log_odds[split]))
    # Each pair's own sampling variance, so that pairs need not be judged equally often.
    variance = (1 / padded + 1 / padded.T) * (1 - np.eye(count))
    return Scale(slope * log_odds.mean(axis=1), _Z_95 * slope * np.sqrt(variance.sum(axis=1)) / count)


def hit_rate(wins: Floats, errors: Floats) -> float:
    """The share of choices that went to the lower error (Zamir et al., TIP 2017, equation 11).

    `wins` is scenes × n × n and `errors` scenes × n. Where a metric ties or is undefined, it scores half.
    """
    first, second = errors[:, :, None], errors[:, None, :]
    credit = np.where(first < second, 1.0, np.where(first > second, 0.0, 0.5))
    return float((wins * credit).sum() / wins.sum())


def best_hit_rate(wins: Floats) -> float:
    """What a metric would reach if it always sided with the majority."""
    return float(np.maximum(wins, wins.swapaxes(1, 2)).sum() / 2 / wins.sum())
