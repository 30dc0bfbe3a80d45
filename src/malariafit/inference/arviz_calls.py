"""Every use of ArviZ. It works with 0.23 and with 1.x."""

import warnings
from functools import cache
from types import ModuleType

import numpy as np

from malariafit.arrays import Floats


@cache
def _arviz() -> ModuleType:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        for _ in range(3):
            try:
                import arviz
            except FileNotFoundError:  # 0.23 writes a stamp file on import, and simultaneous jobs race for it
                continue
            break
        import arviz
    return arviz


def diagnose(chains: Floats) -> tuple[float, float, float]:
    """R-hat, bulk ESS and tail ESS of one quantity, (chains, draws)."""
    arviz = _arviz()
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # it takes more chains than draws for a mistake
        tail = arviz.ess(chains, method="tail", prob=(0.05, 0.95))
        return float(arviz.rhat(chains)), float(arviz.ess(chains, method="bulk")), float(tail)


def smoothed_weights(log_weights: Floats) -> tuple[Floats, Floats]:
    """Pareto-smoothed, normalised log weights, (points, draws), and each point's tail shape k."""
    arviz = _arviz()
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        if hasattr(arviz, "psislw"):
            return arviz.psislw(log_weights)
        from arviz_stats.base import array_stats

        return array_stats.psislw(-log_weights)  # 1.x takes the log-likelihood, and negates it itself
