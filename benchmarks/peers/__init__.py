"""The reference posterior in the tools that a user might choose instead of malariafit, each held to one thread."""

import os

# These are read when NumPy and JAX load, so they are set before any module of this package imports either.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1", NPROC="1", JAX_PLATFORMS="cpu")
# XLA then compiles the solver's loops whole, which makes NumPyro's gradient about ten times faster.
os.environ["XLA_FLAGS"] = "--xla_backend_extra_options=xla_cpu_small_while_loop_byte_threshold=10000000"
