"""What the sampler asks of a distribution."""

from typing import Protocol

from malariafit.arrays import Floats


class Target(Protocol):
    """Its prior is a standard normal in `z`, which is (draws, parameters)."""

    rejected: int

    def log_posterior(self, z: Floats) -> Floats: ...

    def watched(self, z: Floats) -> Floats:
        """(draws, quantities) that must converge, besides `z` itself."""
