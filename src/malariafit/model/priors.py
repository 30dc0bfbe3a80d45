"""Priors. Each maps a standard normal to its own distribution, so that fitting works in unconstrained coordinates."""

from typing import Any, Self

import numpy as np
from pydantic import PositiveFloat, model_validator
from scipy import special

from malariafit.arrays import Floats
from malariafit.errors import InputError, suggest
from malariafit.schema import Checked, check


class Prior(Checked):
    shift: float = 0.0

    @classmethod
    def hint(cls, unknown: str, keys: list[str]) -> str:
        """Not the nearest name: a lognormal's mean is not its median."""
        return f"It takes {', '.join(key for key in keys if key != 'shift')}."

    def from_normal(self, z: Floats) -> Floats:
        """The quantile of this prior that `z` is of a standard normal."""
        return self._quantile(z) + self.shift if self.shift else self._quantile(z)

    def _quantile(self, z: Floats) -> Floats:
        raise NotImplementedError

    def __str__(self) -> str:
        arguments = self.model_dump(exclude={"shift"}, exclude_none=True)
        text = f"{type(self).__name__.lower()}({', '.join(f'{key} {value:g}' for key, value in arguments.items())})"
        return f"{self.shift:g} + {text}" if self.shift else text


class LogNormal(Prior):
    median: PositiveFloat
    sigma: PositiveFloat

    def _quantile(self, z: Floats) -> Floats:
        return self.median * np.exp(self.sigma * z)


class LogitNormal(Prior):
    mu: float
    sigma: PositiveFloat

    def _quantile(self, z: Floats) -> Floats:
        return special.expit(self.mu + self.sigma * z)


def _check_order(low: float | None, high: float | None) -> None:
    if low is not None and high is not None and not low < high:
        raise ValueError(f"min ({low:g}) is not below max ({high:g}). Swap them, or give a number to fix the value.")


class Normal(Prior):
    mean: float
    sd: PositiveFloat
    min: float | None = None
    max: float | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        _check_order(self.min, self.max)
        return self

    def _quantile(self, z: Floats) -> Floats:
        if self.min is None and self.max is None:
            return self.mean + self.sd * z
        low = -np.inf if self.min is None else (self.min - self.mean) / self.sd
        high = np.inf if self.max is None else (self.max - self.mean) / self.sd
        # Each tail's probability is a sum of positive terms, so neither loses digits.
        left, right = special.log_ndtr(-z), special.log_ndtr(z)
        below = np.logaddexp(left + special.log_ndtr(low), right + special.log_ndtr(high))
        above = np.logaddexp(left + special.log_ndtr(-low), right + special.log_ndtr(-high))
        unit = np.where(below < above, 1, -1) * special.ndtri_exp(np.minimum(below, above))
        return self.mean + self.sd * np.clip(unit, low, high)


class Uniform(Prior):
    min: float
    max: float

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        _check_order(self.min, self.max)
        return self

    def _quantile(self, z: Floats) -> Floats:
        return self.min + (self.max - self.min) * special.ndtr(z)


class Exponential(Prior):
    rate: PositiveFloat

    def _quantile(self, z: Floats) -> Floats:
        return -special.log_ndtr(-z) / self.rate


class Beta(Prior):
    alpha: PositiveFloat
    beta: PositiveFloat

    def _quantile(self, z: Floats) -> Floats:
        return special.betaincinv(self.alpha, self.beta, special.ndtr(z))


class Gamma(Prior):
    shape: PositiveFloat
    rate: PositiveFloat

    def _quantile(self, z: Floats) -> Floats:
        tail = special.ndtr(-np.abs(z))
        return (
            np.where(z < 0, special.gammaincinv(self.shape, tail), special.gammainccinv(self.shape, tail)) / self.rate
        )


FAMILIES = {family.__name__.lower(): family for family in Prior.__subclasses__()}


def read_prior(family: Any, arguments: dict[str, Any], place: str) -> Prior:
    name = str(family).lower().replace("-", "").replace("_", "")
    if name not in FAMILIES:
        raise InputError(f'{place}: unknown prior "{family}". {suggest(name, FAMILIES)}')
    return check(FAMILIES[name], arguments, f"{place}, {name} prior")
