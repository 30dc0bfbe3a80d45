"""Which days a list of patients covers. It doesn't say, so a day without patients may be one without records."""

import numpy as np

from malariafit.data.calendar import Window, calendar_start, holding, last_days
from malariafit.data.records.periods import DATE
from malariafit.data.records.source import Source
from malariafit.data.remarks import Remarks

_LONG_SILENCE = 365  # days; no season is as long, so dates beyond one may be slips or placeholders


def days_listed(source: Source, window: Window, remarks: Remarks) -> tuple[int, int]:
    """From the first patient's day to the last's; or on to the ends of their periods, if such lulls are usual."""
    origin, periods = source.table.origin, source.every_period
    frequency = origin.layout.add_up_to or "daily"
    days = np.unique(periods.days[np.isin(periods.covers, [DATE, "daily"])])
    lulls = np.diff(days) - 1
    for at in np.flatnonzero((lulls > _LONG_SILENCE) & (days[1:] > window.first) & (days[:-1] < window.last))[:1]:
        since, until = days[[at, at + 1]].astype("datetime64[D]")
        remarks.warnings.append(
            f"{origin.name} has no patient between {since} and {until}, which is read as no cases. If the dates on one"
            " side are slips, correct them, or leave them out with `from` or `to`."
        )
    usual = 2 * lulls[lulls <= _LONG_SILENCE].max(initial=0) if len(days) > 2 else _LONG_SILENCE
    starts = holding(days[[0, -1]], calendar_start(frequency, origin.layout.weeks), frequency)
    ends = []
    for day, edge, asked, key in (
        (days[0], starts[0], window.first == starts[0], "from"),
        (days[-1], last_days(starts, frequency)[1], window.last == last_days(starts, frequency)[1], "to"),
    ):
        doubtful = abs(day - edge) > usual
        date, bound = np.datetime64(int(day), "D"), np.datetime64(int(edge), "D")
        said = f"The patients {'start' if key == 'from' else 'stop'} on {date}, inside a period"
        if doubtful and asked:
            remarks.warnings.append(f"{said}, which is taken to be complete because of `{key}`. Check that it is.")
        elif doubtful and window.first <= day <= window.last:
            remarks.warnings.append(f"{said}, which is left out. If it is complete, set `{key}` (--{key}) to {bound}.")
        ends.append(int(day if doubtful and not asked else edge))
    return ends[0], ends[1]
