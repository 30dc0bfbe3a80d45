"""What the sampler asks of a distribution."""

from typing import Protocol

from malariafit.arrays import Floats


class Target(Protocol):
    """Its prior is a standard normal in `z`, which is (draws, parameters)."""

    rejected: int

    @property
    def linear(self) -> list[int]:
        """The columns in which, given the others, the residuals are nearly linear. Never all of them."""

    def log_posterior(self, z: Floats) -> Floats: ...

    def residuals(self, z: Floats) -> Floats:
        """(draws, measurements), each roughly a standard normal. They only shape proposals."""

    def watched(self, z: Floats) -> Floats:
        """(draws, quantities) that must converge, besides `z` itself."""
