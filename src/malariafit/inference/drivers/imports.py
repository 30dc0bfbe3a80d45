"""Infections from outside: as many as give the imported cases that were reported."""

import numpy as np

from malariafit.arrays import Floats
from malariafit.data.series import Series
from malariafit.inference.drivers.measured import Measured
from malariafit.inference.observations.counts import completeness_of
from malariafit.inference.part import Draws
from malariafit.inference.timeline import Timeline
from malariafit.model.code import numeric
from malariafit.model.imports import COUNTED, IMPORTS
from malariafit.model.structure import Model
from malariafit.model.values import Values


class Imports(Measured):
    name, in_r0 = "imports", False

    def __init__(self, model: Model, series: Series) -> None:
        super().__init__(series)
        self.share_counted = numeric(next(flow.rate for flow in reversed(model.flows) if flow.name == COUNTED))
        self.one_each = {IMPORTS: 1.0, model.host: 1.0}

    def column(self, series: Series) -> Floats:
        """Reported imports per person a day."""
        person_days = series.population * series.days * completeness_of(series)
        return series.columns["imported"] / np.where(person_days > 0, person_days, np.nan)

    def applied(self, values: Values, draws: Draws, timeline: Timeline) -> Values:
        reported = values["reporting"] * self.share_counted(values | self.one_each)
        return values | {IMPORTS: self.in_segments(timeline) / reported}
