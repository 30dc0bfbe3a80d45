import numpy as np
import pytest

from malariafit.sampler.arviz_calls import smoothed_weights

NORMAL = np.random.default_rng(1).standard_normal(4000)


@pytest.mark.parametrize(
    "certain",
    [np.full(4000, 1e-20), 1e-20 * np.exp(NORMAL), np.minimum(NORMAL, 0)],
    ids=["constant", "constant to rounding", "bounded"],
)
def test_weights_without_a_tail_are_exact_and_the_others_are_still_smoothed(certain):
    weights, shapes = smoothed_weights(np.array([certain, 6 * NORMAL]))
    np.testing.assert_allclose(np.exp(weights[0]), np.exp(certain) / np.exp(certain).sum())
    assert shapes[0] == 0 and shapes[1] > 0.7
    assert smoothed_weights(certain[None])[1].tolist() == [0]
