"""The cuttlefish algorithm."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from .._engine import Box
from .._support import Array, InputError, centre, check_choice, check_number
from ._base import Search
from ._parts import AxesSelector, Momentum, Population, StepSize
from ._strengthened import BARE, Strengthened

Turn = list[tuple[int, slice]]  # the groups that take part in a batch, by number, with their rows


@dataclass(frozen=True, kw_only=True)
class Cuttlefish(Strengthened):
    """The cuttlefish algorithm: three groups sample around the best point, and a fourth at random.

    A new point is ``reflection + visibility``, with factors R and V drawn for each coordinate.

    Parameters
    ----------
    r1, r2
        The upper and lower limits of R.
    v1, v2
        The upper and lower limits of V.
    invariant
        Reflect about the best point, and not the origin; in case 5, take the mean of the first two
        groups, and not of the best point's coordinates.
    renew
        How often the best point is renewed, which is also what one batch holds: after each
        ``"iteration"``, ``"group"`` or ``"cell"``. The last is the paper's pseudocode, and much the slowest.
    rotate
        Take the population's principal axes as coordinates in some generations, and in more when that
        pays, as in slanting valleys. It needs a point for each variable.
    adaptive
        Lengthen the steps from the best point while many of them succeed.
    momentum, shrink
        As in all five optimizers: push trials on along valleys, and drop the worst points early.

    References
    ----------
    A. S. Eesa, A. M. A. Brifcani and Z. Orman, "Cuttlefish Algorithm: a novel bio-inspired
    optimization algorithm", 2013.

    Examples
    --------
    >>> from wildtune import minimize
    >>> minimize(lambda x: abs(x[0] - 3), [(0, 10)], Cuttlefish(), seed=0).x.round(3).tolist()
    [3.0]
    """

    population: int = 48
    r1: float = 2.5
    r2: float = -0.5
    v1: float = 1.5
    v2: float = -1.5
    invariant: bool = True
    renew: str = "iteration"
    rotate: bool = True
    adaptive: bool = True

    name: ClassVar[str] = "cuttlefish"
    _smallest_population: ClassVar[int] = 4
    _published: ClassVar[Mapping[str, Any]] = {
        "population": 50, "r1": 1.0, "r2": -0.5, "v1": 1.0, "v2": -1.0,
        "invariant": False, "renew": "cell", "boundary": "clip", **BARE,
    }  # fmt: skip

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("renew", self.renew, ("iteration", "group", "cell"))
        for name in ("r1", "r2", "v1", "v2"):
            check_number(name, getattr(self, name), -100, 100)
        if self.r1 < self.r2 or self.v1 < self.v2:
            raise InputError("r1 and v1 are upper limits, so r1 must be at least r2, and v1 at least v2")

    def search(self, box: Box, rng: np.random.Generator) -> Search:
        cells = yield from Population.scatter(box, rng, self.population)  # (2)
        selector, momentum = AxesSelector(box, self.population, self.rotate), Momentum(self.momentum)
        step = StepSize(self.adaptive, wanted=0.35, least=1, most=3)

        def recolour(group: int, points: Array, best: Array) -> Array:
            if group == 4:  # case 6
                return box.sample(rng, len(points))  # (2)
            if group == 1:  # cases 1 and 2, with V = 1
                r = rng.uniform(self.r2, self.r1, points.shape)  # (5)
                if not self.invariant:
                    return momentum.push(axes.scale(points, r) + (best - points), rng)  # (1), (3), (4)
                visibility = axes.scale(best - points, 1.0 - r)  # the same, with the origin at the best point
            else:  # with R = 1, so that the reflection is the best point (7, 8)
                v = rng.uniform(self.v2, self.v1, points.shape)  # (6)
                visibility = axes.scale(best - (points if group == 2 else average), v)  # (4) or (9)
            return momentum.push(best + step.value * visibility, rng)  # (1)

        while True:
            starts = _starts(len(cells), self.population)
            near = cells.points[: starts[3]]
            average = centre(near[: starts[2]]) if self.invariant else cells.best.mean()
            axes = selector.choose(near, rng)
            momentum.follow(near)
            improved = 0
            for turn, members in _turns(starts, self.renew):
                best = cells.best
                trials = [recolour(group, cells.points[rows], best) for group, rows in turn]
                improved += yield from cells.offer(np.concatenate(trials), members)
            selector.reward(improved / len(near))
            step.adapt(improved / len(near))
            cells.shrink(self._final_population(10 + 3 * box.dimension), by=8)


@lru_cache(maxsize=16)
def _starts(cells: int, at_first: int) -> tuple[int, ...]:
    """Where four equal groups start, and the last ends. As the population shrinks, the fourth goes first."""
    starts = [int(group[0]) for group in np.array_split(np.arange(at_first), 4)]
    if starts[3] >= cells:
        starts = [third * (cells - 1) // 3 for third in range(4)]
    return *starts, cells


@lru_cache(maxsize=16)
def _turns(starts: tuple[int, ...], renew: str) -> list[tuple[Turn, NDArray[np.intp]]]:
    """An iteration's batches, each with all of its rows."""
    groups = [(number, slice(*ends)) for number, ends in enumerate(itertools.pairwise(starts), 1)]
    if renew == "cell":
        groups = [(number, slice(i, i + 1)) for number, rows in groups for i in range(rows.start, rows.stop)]
    turns = [groups] if renew == "iteration" else [[each] for each in groups]
    return [(turn, np.arange(turn[0][1].start, turn[-1][1].stop)) for turn in turns]
