"""The reference posterior in the tools that a user might choose instead of malariafit, each held to one thread."""

import os

# These are read when JAX loads, so they are set before any module of this package imports it.
os.environ.update(NPROC="1", JAX_PLATFORMS="cpu")
# XLA then compiles the solver's loops whole, which makes NumPyro's gradient about ten times faster.
os.environ["XLA_FLAGS"] = "--xla_backend_extra_options=xla_cpu_small_while_loop_byte_threshold=10000000"
