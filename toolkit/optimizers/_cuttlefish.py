"""The cuttlefish algorithm."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .._engine import Box
from .._support import Array, InputError, check_choice, check_number
from ._base import Optimizer, Search
from ._parts import Population


@dataclass(frozen=True, kw_only=True)
class Cuttlefish(Optimizer):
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

    population: int = 60
    r1: float = 2.5
    r2: float = -0.5
    v1: float = 1.5
    v2: float = -1.5
    invariant: bool = True
    renew: str = "iteration"

    name: ClassVar[str] = "cuttlefish"
    _smallest_population: ClassVar[int] = 4
    _published: ClassVar[Mapping[str, Any]] = {
        "population": 50, "r1": 1.0, "r2": -0.5, "v1": 1.0, "v2": -1.0,
        "invariant": False, "renew": "group", "boundary": "clip", "restart": False,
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
        everyone = np.arange(self.population)
        groups = np.array_split(everyone, 4)
        turns = list(enumerate(groups, 1))
        if self.renew == "cell":
            turns = [(number, cell) for number, group in turns for cell in group[:, None]]
        while True:
            average = cells.points[: groups[2][0]].mean(axis=0) if self.invariant else cells.best.mean()
            # Each turn's points are made only when they are asked for, from the best point at that time.
            trials = (
                self._recolour(number, cells.points[members], cells.best, average, box, rng)
                for number, members in turns
            )
            if self.renew == "iteration":
                yield from cells.offer(np.concatenate(list(trials)), everyone)
            else:
                for (_, members), points in zip(turns, trials, strict=True):
                    yield from cells.offer(points, members)

    def _recolour(
        self, group: int, points: Array, best: Array, average: Array, box: Box, rng: np.random.Generator
    ) -> Array:
        if group == 1:  # cases 1 and 2, with V = 1
            origin = best if self.invariant else 0.0
            reflection = origin + rng.uniform(self.r2, self.r1, points.shape) * (points - origin)  # (3), (5)
            return reflection + (best - points)  # (1), (4)
        if group == 4:  # case 6
            return box.sample(rng, len(points))  # (2)
        v = rng.uniform(self.v2, self.v1, points.shape)  # (6), with R = 1
        if group == 2:  # cases 3 and 4
            return best + v * (best - points)  # (7), (4)
        return best + v * (best - average)  # case 5: (8), (9)
