"""A quick R-hat, by which an ensemble decides when to stop. The verdict itself is ArviZ's, on the pooled draws.

ArviZ's would serve here too, but each sampling job would pay 1.7 to 2.7 s to import it, and 45 ms in place of 4 to 15
for each review of 13 parameters. A test holds the two equal.
"""

import numpy as np
from scipy.special import ndtri

from malariafit.arrays import Floats


def largest_rhat(draws: Floats) -> float:
    """Rank-normalised split R-hat (Vehtari et al. 2021), over draws (draws, walkers, quantities)."""
    half = len(draws) // 2
    chains = np.concatenate([draws[:half], draws[-half:]], axis=1).T
    values = chains.reshape(len(chains), -1)
    values = np.vstack([values, np.abs(values - np.median(values, axis=1, keepdims=True))])
    scores = np.empty_like(values)
    ranks = np.arange(values.shape[1])
    np.put_along_axis(scores, values.argsort(1), ndtri((ranks + 5 / 8) / (len(ranks) + 1 / 4)), axis=1)
    scores = scores.reshape(len(scores), -1, half)
    return float(np.sqrt((half - 1) / half + scores.mean(2).var(1, ddof=1) / scores.var(2, ddof=1).mean(1)).max())


def autocorrelation_time(rhat: float, draws: int) -> float:
    """In draws: the time that gives this split R-hat in chains of this length."""
    return 1 + (rhat**2 - 1) * draws / 2
