"""Randomized cat swarm optimization."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .._engine import Box
from .._support import Array, check_choice, check_count, check_number
from ._base import Search
from ._parts import Covariance, Momentum, Population, unit_vectors
from ._strengthened import BARE, Strengthened

_AFTER_SUCCESS, _AFTER_FAILURE = 1.3, 0.7
_TINY = np.finfo(float).tiny


@dataclass(frozen=True, kw_only=True)
class CatSwarm(Strengthened):
    """Randomized cat swarm: each point descends a slope estimated from random probes.

    A cat that fails to improve adds inertia and a random yaw (tracing) until it improves again.

    Parameters
    ----------
    probes
        The random directions ``L`` that a cat tries for each step.
    step
        The length of probes and steps. The paper fixes neither this nor the population.
    adaptive
        Take `step` as a share of each variable's range, and adapt it for each cat and each variable; weigh
        the probes by rank; let a cat keep the best point that it has tried; halve the yaw; and move the
        worst cat to the best. The paper's cats always move, by a fixed length in the variables' own units.
    rotate
        Let adaptive steps learn slanting axes too, among up to 50 variables.
    seeking
        How a cat chooses its step. ``"gradient"`` weighs all its probes (equation 8). ``"best"`` goes to the
        best of them (7), and ``"single"`` to its only one (6), if that is better than where it stands.
        ``"coordinates"`` probes each variable in turn (4 and 5).
    rate
        The factor ``eta_SM`` on the slopes in equation 5. Adaptive steps have their own length instead.
    momentum, shrink
        As in all five optimizers: push trials on along valleys, and drop the worst points early.

    References
    ----------
    A. Yu. Shafronenko, Ye. V. Bodyanskiy and I. P. Pliss, "The fast modification of evolutionary
    bioinspired cat swarm optimization method", section III.

    Examples
    --------
    >>> from wildtune import minimize
    >>> minimize(lambda x: abs(x[0] - 3), [(0, 10)], CatSwarm(), seed=0).x.round(3).tolist()
    [3.0]
    """

    population: int = 12
    probes: int = 5
    step: float = 0.2
    adaptive: bool = True
    rotate: bool = True
    seeking: str = "gradient"
    rate: float = 0.2

    name: ClassVar[str] = "cat-swarm"
    _published: ClassVar[Mapping[str, Any]] = {"boundary": "clip", **BARE}

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("probes", self.probes, 1, 1000)
        check_number("step", self.step, 0, above=True)
        check_number("rate", self.rate, 0, above=True)
        check_choice("seeking", self.seeking, ("gradient", "best", "single", "coordinates"))

    def search(self, box: Box, rng: np.random.Generator) -> Search:
        cats = yield from Population.scatter(box, rng, self.population)
        unit = box.span if self.adaptive else np.ones(box.dimension)
        covariance, momentum = Covariance(unit, self.rotate and self.adaptive), Momentum(self.momentum)
        step = np.full((self.population, 1), float(self.step))
        alpha = rng.random((self.population, 1))
        tracing = rng.random((self.population, 1)) < 0.5
        last_move = np.zeros_like(cats.points)
        while True:
            yaw, directions = self._directions(cats.points.shape, rng)
            probes = cats.points + step * covariance.shape(directions)
            found = (yield probes.reshape(-1, box.dimension)).reshape(len(probes), -1)
            heading = self._heading(directions, found, cats.scores)
            seeking = cats.points + step * covariance.shape(heading)  # (7)
            traced = seeking - alpha * last_move + step * covariance.shape(yaw)  # (9), (10)
            momentum.follow(cats.best[None])
            moved = momentum.push(np.where(tracing, traced, seeking), rng)
            scores = yield moved

            before, previous = cats.points.copy(), cats.scores.copy()
            tracing = (scores >= previous)[:, None]
            if self.adaptive:
                covariance.learn(directions.reshape(-1, box.dimension), (found - previous).ravel())
                _keep_best(
                    cats, step, np.concatenate([probes, moved[None]]), np.concatenate([found, scores[None]])
                )
            else:
                cats = Population(moved, scores)
            last_move = cats.points - before
            kept = cats.shrink(self._final_population(2 + box.dimension // 3), by=1)
            step, alpha, tracing, last_move = step[kept], alpha[kept], tracing[kept], last_move[kept]
            if self.adaptive:
                best, worst = cats.scores.argmin(), cats.scores.argmax()
                cats.points[worst], cats.scores[worst], step[worst] = cats.best, cats.scores[best], step[best]

    def _directions(self, shape: tuple[int, ...], rng: np.random.Generator) -> tuple[Array, Array]:
        """Each cat's yaw, and the unit vectors along which it probes, by probe and by cat."""
        count = {"single": 1, "coordinates": 0}.get(self.seeking, self.probes)
        drawn = unit_vectors(rng.standard_normal((count + 1, *shape)))
        directions = drawn[1:] if count else np.eye(shape[1])[:, None].repeat(shape[0], axis=1)
        return drawn[0] / 2.0 if self.adaptive else drawn[0], directions

    def _heading(self, directions: Array, found: Array, own: Array) -> Array:
        """Each cat's way downhill, in units of its step, from its probes' scores and its own."""
        if self.seeking in ("best", "single"):
            best = found.argmin(axis=0), np.arange(len(own))
            return directions[best] * (found[best] < own)[:, None]  # (6), (7)
        if self.adaptive:  # ranks, so that one infeasible probe does not outweigh the others
            changes = np.concatenate([found, own[None]]).argsort(axis=0).argsort(axis=0)[:-1] - len(found) / 2
        elif self.seeking == "coordinates":
            return -self.rate / self.step**2 * (found - own).T  # (4), (5)
        else:
            changes = (found - own) / (abs(found - own).max(axis=0) + _TINY)
        return -unit_vectors(np.einsum("pc,pcd->cd", changes, directions))  # (8)


def _keep_best(cats: Population, step: Array, tried: Array, scores: Array) -> None:
    """Move each cat to the best point that it tried, and adapt its step. On a plateau the step grows."""
    everyone = np.arange(len(cats))
    best = scores.argmin(axis=0), everyone
    lowest = scores[best]
    longer = (lowest < cats.scores) | (scores[:-1] == cats.scores).all(axis=0)
    np.minimum(step * np.where(longer, _AFTER_SUCCESS, _AFTER_FAILURE)[:, None], 1.0, out=step)
    cats.accept(tried[best], lowest, everyone)
