"""Distributions with known answers, as targets for the sampler."""

import numpy as np
from scipy import stats


class Known:
    rejected, linear = 0, ()

    def log_posterior(self, z):
        standard, log_scale = self.standardise(z)
        return -0.5 * np.square(standard).sum(1) - log_scale

    def watched(self, z):
        return z[:, :0]

    def p_value(self, z):
        """Of independent draws `z`: each standardised coordinate is normal, and their length is chi."""
        standard = self.standardise(z)[0]
        tests = [stats.kstest(column, "norm").pvalue for column in standard.T]
        return min(*tests, stats.kstest(np.square(standard).sum(1), "chi2", [z.shape[1]]).pvalue) * (len(tests) + 1)


class Correlated(Known):
    root = np.linalg.cholesky(0.95 ** np.abs(np.subtract.outer(range(4), range(4)))) * [[1], [0.1], [2], [0.5]]

    def standardise(self, z):
        return np.linalg.solve(self.root, (z - 0.5).T).T, 0

    def draw(self, count, random):
        return 0.5 + random.standard_normal((count, 4)) @ self.root.T


class Funnel(Known):
    """The first coordinate is the log of the others' scale."""

    def standardise(self, z):
        return np.column_stack([z[:, 0], z[:, 1:] * np.exp(-z[:, :1])]), 3 * z[:, 0]

    def draw(self, count, random):
        z = random.standard_normal((count, 4))
        z[:, 1:] *= np.exp(z[:, :1])
        return z


class TwoModes(Known):
    """Normals that are 30 of their standard deviations apart."""

    centres, weights, sd = np.array([[1.0, 1, 0, 0], [-1, -1, 1, 0]]), np.array([0.8, 0.2]), 0.1

    def log_posterior(self, z):
        distances = np.square((z[:, None] - self.centres) / self.sd).sum(-1)
        return np.logaddexp.reduce(np.log(self.weights) - distances / 2, axis=1)
