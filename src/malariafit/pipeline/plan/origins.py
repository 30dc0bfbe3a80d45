"""The origins of a backtest. They count back from the last fitted period, so that the forecasts end with it."""

import numpy as np

from malariafit.data.series import Series, covariate_key
from malariafit.formatting import listing
from malariafit.pipeline.plan.checks import why_unfit
from malariafit.pipeline.plan.config import Analysis
from malariafit.pipeline.slices import OriginSlice


def origins_of(analysis: Analysis, series: Series) -> tuple[list[OriginSlice], list[str]]:
    """Those that can be fitted and scored, and a warning if that is not all of them."""
    if analysis.backtest is None:
        return [], []
    wanted, horizon = analysis.backtest.origins, analysis.backtest.horizon
    lags = {covariate_key(each.name): each.lag for each in analysis.covariates}
    origins, faults = [], []
    for known in range(len(series) - wanted * horizon, len(series), horizon):
        if fault := _fault(analysis, series, known, horizon):
            faults.append(fault)
        else:
            origins.append(OriginSlice(known=known, horizon=horizon, lags=lags))
    if not faults:
        return origins, []
    return origins, [
        f"The backtest leaves out {len(faults)} of its {wanted} origins, since {listing(list(dict.fromkeys(faults)))}. "
        "Lower `origins` or `horizon` under `backtest`."
    ]


def _fault(analysis: Analysis, series: Series, known: int, horizon: int) -> str | None:
    if known < 1 or why_unfit(before := series.part(0, known)):
        return "too few cases come before"
    if np.isnan(series.cases[known : known + horizon]).all():
        return "no count comes after"
    for key, values in before.columns.items():
        multiplies = any(key == covariate_key(each.name) and not each.sets for each in analysis.covariates)
        if len(np.unique(values[values > 0 if key == "completeness" else ~np.isnan(values)])) < 1 + multiplies:
            return f"too few values of {key} come before"
    return None
