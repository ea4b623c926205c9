"""Randomized cat swarm optimization."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .._engine import Box
from .._support import Array, check_count, check_number
from ._base import Optimizer, Search
from ._parts import Population

_AFTER_SUCCESS, _AFTER_FAILURE = 1.3, 0.7
_ROUNDS_PER_REGROUPING = 5


@dataclass(frozen=True, kw_only=True)
class CatSwarm(Optimizer):
    """Randomized cat swarm: each point descends a slope estimated from random probes.

    A cat that fails to improve adds inertia and a random yaw (tracing) until it improves again.

    Parameters
    ----------
    probes
        The random directions ``L`` that a cat tries for each step.
    step
        The length of probes and steps. The paper fixes neither this nor the population.
    adaptive
        Take `step` as a share of each variable's range and adapt it for each cat; let a cat keep the
        best point that it has tried; halve the yaw; and move the worst cat to the best from time to
        time. The paper's cats always move, by a fixed length in the variables' own units.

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

    name: ClassVar[str] = "cat-swarm"
    _published: ClassVar[Mapping[str, Any]] = {"adaptive": False, "boundary": "clip", "restart": False}

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("probes", self.probes, 1, 1000)
        check_number("step", self.step, 0, above=True)

    def search(self, box: Box, rng: np.random.Generator) -> Search:
        cats = yield from Population.scatter(box, rng, self.population)
        everyone = np.arange(self.population)
        unit = box.span if self.adaptive else 1.0
        step = np.full((self.population, 1), float(self.step))
        alpha = rng.random((self.population, 1))
        tracing = rng.random((self.population, 1)) < 0.5
        last_move = np.zeros_like(cats.points)
        yaw_length = 0.5 if self.adaptive else 1.0
        rounds = 0
        while True:
            length = step * unit
            directions = _unit_vectors(rng.standard_normal((self.probes + 1, *cats.points.shape)))
            yaw, directions = directions[0], directions[1:]
            probes = cats.points + length * directions
            found = (yield probes.reshape(-1, box.dimension)).reshape(self.probes, -1)
            seeking = cats.points + length * downhill(directions, found - cats.scores)  # (7)
            traced = seeking - alpha * last_move + yaw_length * length * yaw  # (9), (10)
            moved = np.where(tracing, traced, seeking)
            scores = yield moved

            before, previous = cats.points.copy(), cats.scores.copy()
            tracing = (scores >= previous)[:, None]
            if self.adaptive:
                best_probe = found.argmin(axis=0)
                cats.accept(probes[best_probe, everyone], found[best_probe, everyone], everyone)
                cats.accept(moved, scores, everyone)
                flat = (found == previous).all(axis=0)
                step[:, 0] *= np.where((cats.scores < previous) | flat, _AFTER_SUCCESS, _AFTER_FAILURE)
                np.minimum(step, 1.0, out=step)
            else:
                cats = Population(moved, scores)
            last_move = cats.points - before
            rounds += 1
            if self.adaptive and rounds % _ROUNDS_PER_REGROUPING == 0:
                best, worst = cats.scores.argmin(), cats.scores.argmax()
                cats.points[worst], cats.scores[worst], step[worst] = cats.best, cats.scores[best], step[best]


def downhill(directions: Array, changes: Array) -> Array:
    """Equation 8: each cat's unit vector of descent, from its probes' directions and changes in score."""
    weights = changes / (abs(changes).max(axis=0) + np.finfo(float).tiny)
    return -_unit_vectors(np.einsum("pc,pcd->cd", weights, directions))


def _unit_vectors(vectors: Array) -> Array:
    lengths = np.sqrt(np.einsum("...d,...d->...", vectors, vectors))
    return vectors / (lengths[..., None] + np.finfo(float).tiny)
