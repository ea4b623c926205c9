"""The cuttlefish algorithm."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from .._engine import Box
from .._support import Array, InputError, check_choice, check_number
from ._base import Search
from ._parts import AxesSelector, Momentum, Population, StepSize
from ._strengthened import BARE, Strengthened

Rows = NDArray[np.intp]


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

        def recolour(group: int, points: Array) -> Array:
            if group == 4:  # case 6
                return box.sample(rng, len(points))  # (2)
            best = cells.best
            if group == 1:  # cases 1 and 2, with V = 1
                r = rng.uniform(self.r2, self.r1, points.shape)  # (5)
                if not self.invariant:
                    return momentum.push(axes.scale(points, r) + (best - points), rng)  # (1), (3), (4)
                visibility = axes.scale(best - points, 1 - r)  # the same, with the origin at the best point
            else:  # with R = 1, so that the reflection is the best point (7, 8)
                v = rng.uniform(self.v2, self.v1, points.shape)  # (6)
                visibility = axes.scale(best - (points if group == 2 else average), v)  # (4) or (9)
            return momentum.push(best + step.value * visibility, rng)  # (1)

        while True:
            groups = _groups(len(cells), self.population)
            near = cells.points[: groups[3][0]]
            average = near[: groups[2][0]].mean(axis=0) if self.invariant else cells.best.mean()
            axes = selector.choose(near, rng)
            momentum.follow(near)
            improved = 0
            for turn in _turns(groups, self.renew):
                trials = np.concatenate([recolour(group, cells.points[rows]) for group, rows in turn])
                improved += yield from cells.offer(trials, np.concatenate([rows for _, rows in turn]))
            selector.reward(improved / len(near))
            step.adapt(improved / len(near))
            cells.shrink(self._final_population(10 + 3 * box.dimension), by=8)


@lru_cache(maxsize=16)
def _groups(cells: int, at_first: int) -> list[Rows]:
    """The rows of four equal groups. When the population shrinks, the fourth gives up its cells first."""
    ends = np.array([group[0] for group in np.array_split(np.arange(at_first), 4)[1:]])
    return np.split(np.arange(cells), ends if ends[-1] < cells else np.arange(1, 4) * (cells - 1) // 3)


def _turns(groups: list[Rows], renew: str) -> list[list[tuple[int, Rows]]]:
    """An iteration's batches. Each lists the groups that take part, by number, with their rows."""
    numbered = list(enumerate(groups, 1))
    if renew == "cell":
        return [[(number, cell)] for number, group in numbered for cell in group[:, None]]
    return [[each] for each in numbered] if renew == "group" else [numbered]
