import os

import pytest

import benchmarks  # noqa: F401  (it holds NumPy to one thread, as jobs are held)


@pytest.fixture(scope="session", autouse=True)
def _own_kernel_cache(tmp_path_factory):
    """Shared by the test workers and the runs that they start, and never the user's."""
    base = tmp_path_factory.getbasetemp()
    os.environ["MALARIAFIT_CACHE"] = str((base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "cache")
