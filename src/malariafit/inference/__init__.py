"""Likelihood, least squares, sampling and convergence."""
