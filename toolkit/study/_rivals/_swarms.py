"""The crow, whale and butterfly searches, which NiaPy lacks, from their equations.

Each generation is one batch. They work in the problem's own coordinates, since the whale and the
butterfly are drawn to the origin and the centre-bias check must see that.
"""

import dataclasses
from types import ModuleType

import numpy as np

from ..._engine import Run
from ..._support import check_count
from ...optimizers import MAX_POPULATION
from ._base import Rival, scored

_LARGEST_INTENSITY = 1e90  # scores beyond this stand for infeasible or failed points


@dataclasses.dataclass(frozen=True, kw_only=True)
class Swarm(Rival):
    population: int = 30

    def __post_init__(self) -> None:
        check_count("population", self.population, 2, MAX_POPULATION)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Crow(Swarm):
    name = "crow"
    _settings = (
        "Askarzadeh's crow search, with a flight length of 2 and an awareness probability of 0.1. "
        "A crow that would leave the bounds stays where it is, which costs no evaluation."
    )

    def _attempt(self, library: ModuleType, run: Run, restarts: int) -> None:
        box, rng, size = run.box, run.rng, self.population
        crows, remembered = scored(run, box.sample(rng, size))
        caches = crows.copy()
        while True:
            flights = crows + 2 * rng.random((size, 1)) * (caches[rng.integers(size, size=size)] - crows)
            fooled = rng.random(size) < 0.1
            flights[fooled] = box.sample(rng, fooled.sum())
            moving = np.flatnonzero(((box.lower <= flights) & (flights <= box.upper)).all(axis=1))
            if moving.size:
                crows[moving], scores = scored(run, flights[moving])
                won = scores < remembered[moving]
                caches[moving[won]], remembered[moving[won]] = crows[moving[won]], scores[won]


@dataclasses.dataclass(frozen=True, kw_only=True)
class Whale(Swarm):
    name = "whale"
    _settings = (
        "Mirjalili and Lewis's whale optimization algorithm, whose a falls from 2 to 0 over the budget, "
        "with a spiral constant of 1."
    )

    def _attempt(self, library: ModuleType, run: Run, restarts: int) -> None:
        box, rng, size = run.box, run.rng, self.population
        whales, _ = scored(run, box.sample(rng, size))
        while True:
            prey, a = run.best.x, 2 * (1 - run.nfev / run.max_evals)
            stride, weight, turn, coin = rng.random((4, size, 1))
            stride, weight, turn = a * (2 * stride - 1), 2 * weight, 2 * turn - 1  # the paper's A, C and l
            followed = np.where(abs(stride) < 1, prey, whales[rng.integers(size, size=size)])
            encircling = followed - stride * abs(weight * followed - whales)
            spiralling = prey + abs(prey - whales) * np.exp(turn) * np.cos(2 * np.pi * turn)
            whales, _ = scored(run, np.where(coin < 0.5, encircling, spiralling))


@dataclasses.dataclass(frozen=True, kw_only=True)
class Butterfly(Swarm):
    name = "butterfly"
    _settings = (
        "Arora and Singh's butterfly optimization algorithm, with a switch probability of 0.8, an exponent "
        "of 0.1 and a sensory modality that grows from 0.01. The stimulus is the objective's magnitude, "
        "and 1 at an infeasible point."
    )

    def _attempt(self, library: ModuleType, run: Run, restarts: int) -> None:
        box, rng, size = run.box, run.rng, self.population
        butterflies, scores = scored(run, box.sample(rng, size))
        modality, generations = 0.01, run.max_evals / size
        while True:
            fragrance = modality * np.where(abs(scores) < _LARGEST_INTENSITY, abs(scores), 1) ** 0.1
            coin, r = rng.random((2, size, 1))
            one, other = butterflies[rng.integers(size, size=(2, size))]
            steps = np.where(coin < 0.8, r**2 * run.best.x - butterflies, r**2 * one - other)
            trials, new = scored(run, butterflies + fragrance[:, None] * steps)
            butterflies = np.where((new <= scores)[:, None], trials, butterflies)
            scores = np.minimum(new, scores)
            modality += 0.025 / (modality * generations)
