"""CMA-ES, with the negative weights of its active form. Equations follow Hansen's tutorial of 2016."""

import math

import numpy as np

from ..._engine import Space
from ..._support import Array, one_thread

MOST_VARIABLES = 100  # beyond this it learns too slowly to be worth its time
LARGEST = 2000  # points in a generation
_FIRST_SPREAD = 0.2  # of each variable's range
_SMALLEST_STEP = 1e-13  # of a variable's reach
_WORST_CONDITION = 1e14
_LEAST_SPREAD = 0.1  # of a step, so that a stepped variable goes on trying its neighbours


class CMA:
    """A normal distribution that learns its centre, size and shape from the ranks of its samples."""

    def __init__(self, space: Space, rng: np.random.Generator, mean: Array, size: int) -> None:
        n = len(mean)
        self.mean, self.sigma, self.generation = mean, 1.0, 0
        self._space, self._rng, self._unit = space, rng, _FIRST_SPREAD * space.box.span
        self._path_sigma, self._path = np.zeros(n), np.zeros(n)
        self._covariance, self._root, self._inverse_root = np.eye(n), np.eye(n), np.eye(n)
        self._degenerate = False
        self.resize(size)

    def resize(self, size: int) -> None:
        """Set the number of points in a generation, and the rates of learning that follow from it."""
        self.size, n = size, len(self.mean)
        raw = math.log((size + 1) / 2) - np.log(np.arange(1, size + 1))  # (49)
        good, bad = raw[: size // 2], raw[size // 2 :]
        self._mass = mass = good.sum() ** 2 / (good**2).sum()
        self._c_sigma = (mass + 2) / (n + mass + 3)
        self._damping = 1 + 2 * max(0, math.sqrt((mass - 1) / (n + 1)) - 1) + self._c_sigma  # (55)
        self._c_path = (4 + mass / n) / (n + 4 + 2 * mass / n)  # (56)
        self._c_one = 2 / ((n + 1.3) ** 2 + mass)  # (57)
        self._c_mu = min(1 - self._c_one, 2 * (0.25 + mass - 2 + 1 / mass) / ((n + 2) ** 2 + mass))  # (58)
        negative = min(  # (50) to (52)
            1 + self._c_one / self._c_mu,
            1 + 2 * bad.sum() ** 2 / (bad**2).sum() / (mass + 2),
            (1 - self._c_one - self._c_mu) / (n * self._c_mu),
        )
        self._weights = np.concatenate([good / good.sum(), -negative * bad / bad.sum()])  # (53)
        self._expected = math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n))
        self._lag = max(1, int(0.3 / (n * (self._c_one + self._c_mu))))  # generations between decompositions

    @property
    def spread(self) -> Array:
        """The standard deviation of each variable."""
        return self.sigma * self._unit * np.sqrt(self._covariance.diagonal())

    @property
    def collapsed(self) -> bool:
        """Whether the distribution has become too small or too thin to go on."""
        return self._degenerate or bool((self.spread < _SMALLEST_STEP * self._space.reach(self.mean)).all())

    def sample(self) -> Array:
        """A generation, within the box."""
        steps = self._rng.standard_normal((self.size, len(self.mean))) @ self._root  # (38), (39)
        self._drawn = self.mean + self.sigma * self._unit * steps  # (40)
        points = self._drawn.copy()
        self._space.box._repair(points, "reflect", self._rng)
        return points

    def update(self, points: Array, scores: Array) -> None:
        """Learn from a generation, whose points may have been moved since they were drawn."""
        n, order = len(self.mean), scores.argsort(kind="stable")
        steps = ((points - self.mean) / (self.sigma * self._unit))[order]
        whitened = steps @ self._inverse_root
        squares = np.einsum("ij,ij->i", whitened, whitened) + 1e-300
        weights = np.where(self._weights > 0, self._weights, self._weights * n / squares)  # (46)
        if (moved := (points != self._drawn).any(axis=1)[order]).any():
            # A repaired point may lie far outside the distribution, and says nothing of where not to go.
            shrink = np.where(moved, np.minimum(1, (math.sqrt(n) + 2) / np.sqrt(squares)), 1)[:, None]
            steps, whitened = steps * shrink, whitened * shrink
            weights[moved & (weights < 0)] = 0
        best = self._weights[: self.size // 2]
        step = best @ steps[: len(best)]  # (41)
        self.mean = self.mean + self.sigma * self._unit * step  # (42)
        self.generation += 1
        self._adapt(
            step, best @ whitened[: len(best)], steps, weights, float(self._weights[weights != 0].sum())
        )

    def _adapt(self, step: Array, whitened: Array, steps: Array, weights: Array, total: float) -> None:
        n, c_sigma, c_path = len(step), self._c_sigma, self._c_path
        self._path_sigma *= 1 - c_sigma
        self._path_sigma += math.sqrt(c_sigma * (2 - c_sigma) * self._mass) * whitened  # (43)
        length = math.sqrt(self._path_sigma @ self._path_sigma) / self._expected
        self.sigma *= math.exp(min(c_sigma / self._damping * (length - 1), 1))  # (44)
        steady = length < (1.4 + 2 / (n + 1)) * math.sqrt(1 - (1 - c_sigma) ** (2 * self.generation))
        self._path *= 1 - c_path
        self._path += steady * math.sqrt(c_path * (2 - c_path) * self._mass) * step  # (45)
        self._covariance *= 1 - self._c_one * (1 - (not steady) * c_path * (2 - c_path)) - self._c_mu * total
        self._covariance += self._c_one * self._path[:, None] * self._path
        self._covariance += (steps.T * (self._c_mu * weights)) @ steps  # (47)
        if self.generation % self._lag == 0:
            self._decompose()

    def _decompose(self) -> None:
        with one_thread:
            values, vectors = np.linalg.eigh(self._covariance)
        self._degenerate = not values[0] * _WORST_CONDITION > values[-1] > 0
        if self._degenerate:
            return
        self._root = vectors * np.sqrt(values) @ vectors.T
        self._inverse_root = vectors / np.sqrt(values) @ vectors.T
        spread = self.spread
        self._unit *= np.clip(spread, _LEAST_SPREAD * self._space.steps, self._space.box.span / 2) / spread
