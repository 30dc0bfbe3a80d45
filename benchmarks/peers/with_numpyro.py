"""NumPyro's NUTS over a diffrax solve, in float64."""

from collections.abc import Callable
from functools import partial

import diffrax
import jax
import jax.numpy as jnp
import numpy as np
import numpyro.distributions
from numpyro.infer.hmc import HMCState, hmc

from . import nuts, problem
from .periods import MONTHS, Periods, waves
from .start import normal_approximation

jax.config.update("jax_enable_x64", True)

CHECKPOINTS = 64  # more than a usual year's steps, so the backward pass recomputes nothing


def _vector_field(_time: float, state: jax.Array, rates: tuple) -> jax.Array:
    return jnp.stack(problem.derivatives(state, *rates))


def _values(z: jax.Array) -> jax.Array:
    return jnp.exp(problem.PRIOR_MU + problem.PRIOR_SIGMA * z[: problem.PARAMETERS])


def expected_counts(periods: Periods, z: jax.Array) -> jax.Array:
    values = _values(z)
    factors = jnp.cumprod(jnp.concatenate([jnp.ones(1), values[problem.FIRST_STEP :]]))
    if periods.phases is not None:
        season, whole_year = (jnp.exp(waves(phases) @ z[problem.PARAMETERS :]) for phases in (periods.phases, MONTHS))
        factors = jnp.repeat(factors, len(MONTHS)) * season / whole_year.mean()

    def one_period(state: jax.Array, period: tuple) -> tuple[jax.Array, jax.Array]:
        days, transmission = period
        solution = diffrax.diffeqsolve(
            diffrax.ODETerm(_vector_field),
            diffrax.Tsit5(),
            t0=0.0,
            t1=days,
            dt0=problem.FIRST_STEP_DAYS,
            y0=state.at[-1].set(0.0),
            args=(transmission, 1 / values[problem.INFECTIOUS_DAYS], 1 / values[problem.IMMUNE_DAYS]),
            stepsize_controller=diffrax.PIDController(rtol=problem.RTOL, atol=problem.ATOL),
            adjoint=diffrax.RecursiveCheckpointAdjoint(checkpoints=CHECKPOINTS),
            max_steps=problem.MAX_STEPS,
            throw=False,
        )
        state = solution.ys[0]
        return state, jnp.where(solution.result == diffrax.RESULTS.successful, state[-1], jnp.nan)

    schedule = (periods.days, problem.SIGMA * problem.B * factors)
    _, onsets = jax.lax.scan(one_period, jnp.array(problem.initial_state(values)), schedule)
    return values[problem.REPORTING] / (1 + values[problem.REPORTING]) * periods.population * onsets


def _log_posterior(periods: Periods, z: jax.Array) -> jax.Array:
    size = _values(z)[problem.NOISE] ** -2
    counts = numpyro.distributions.NegativeBinomial2(expected_counts(periods, z), size, validate_args=False)
    return counts.log_prob(periods.cases).sum() - 0.5 * z @ z


def _transitions(periods: Periods, seed: int, start: jax.Array, scale: jax.Array) -> tuple[jax.Array, ...]:
    def potential(scale: jax.Array) -> Callable:
        return lambda x: -_log_posterior(periods, scale @ x)

    initialise, transition = hmc(potential_fn_gen=potential)
    state = initialise(
        jnp.linalg.solve(scale, start),
        num_warmup=0,
        step_size=1.0,
        adapt_step_size=False,
        adapt_mass_matrix=False,
        max_tree_depth=nuts.MAX_TREE_DEPTH,
        model_args=(scale,),
        rng_key=jax.random.key(seed),
    )

    def step(state: HMCState, _: None) -> tuple[HMCState, tuple]:
        state = transition(state, model_args=(scale,))
        return state, (scale @ state.z, state.accept_prob, state.diverging)

    return jax.lax.scan(step, state, length=nuts.BLOCK)[1]


class NumPyro:
    """A `nuts.Engine`; making one compiles it."""

    def __init__(self, periods: Periods) -> None:
        self.periods, size = periods, periods.parameters
        self._compiled = jax.jit(partial(_transitions, periods)).lower(0, np.zeros(size), np.eye(size)).compile()

    def approximation(self) -> tuple[np.ndarray, np.ndarray]:
        return normal_approximation(self.periods, jax.jit(partial(expected_counts, self.periods)))

    def log_posterior(self, points: np.ndarray) -> np.ndarray:
        return np.asarray(jax.jit(jax.vmap(partial(_log_posterior, self.periods)))(points))

    def run(self, seed: int, start: np.ndarray, scale: np.ndarray) -> nuts.Block:
        draws, acceptance, diverging = map(np.asarray, self._compiled(seed, start, scale))
        return nuts.Block(draws, float(acceptance.mean()), int(diverging.sum()))
