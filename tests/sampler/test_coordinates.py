import numpy as np
import pytest
from known_targets import Funnel

from malariafit.sampler.coordinates import learn_coordinates, whitened_coordinates


@pytest.fixture(scope="module")
def learned():
    random = np.random.default_rng(1)
    z = Funnel().draw(5000, random)
    return learn_coordinates(whitened_coordinates(z, random), z, 600, random), z


def test_the_two_directions_are_inverses(learned):
    coordinates, z = learned
    w, there = coordinates.to_walkers(z)
    back, again = coordinates.to_parameters(w)
    np.testing.assert_allclose(back, z, atol=1e-9)
    np.testing.assert_allclose(again, there, atol=1e-9)


def test_the_jacobian_matches_finite_differences(learned):
    coordinates, _ = learned
    for w in np.random.default_rng(2).standard_normal((5, 4)):
        slopes = (
            coordinates.to_parameters(w + 1e-6 * np.eye(4))[0] - coordinates.to_parameters(w - 1e-6 * np.eye(4))[0]
        ) / 2e-6
        stated = coordinates.to_parameters(w[None])[1][0] + np.linalg.slogdet(coordinates.root)[1]
        assert np.linalg.slogdet(slopes)[1] == pytest.approx(stated, abs=1e-6)


def test_learning_opens_the_funnel(learned):
    coordinates, z = learned

    def narrowing(points):
        return np.corrcoef(points[:, 0], np.log(np.abs(points[:, 1])))[0, 1]

    assert narrowing(z) > 0.6
    assert abs(narrowing(coordinates.to_walkers(z)[0])) < 0.1
