"""The parameters that the five optimizers have in common."""

import dataclasses
from typing import Self

from .._support import check_number
from ._base import Optimizer

# What every published form sets: none of the shared parts, and no restarts.
BARE = {"rotate": False, "adaptive": False, "momentum": 0.0, "shrink": False, "restart": False}


@dataclasses.dataclass(frozen=True, kw_only=True)
class Strengthened(Optimizer):
    """A paper's moves, helped by shared parts. Each subclass adds the switches `rotate` and `adaptive`.

    Parameters
    ----------
    momentum
        Push each trial on in the direction in which the search has lately moved, by up to this many
        generations' progress.
    shrink
        Drop the worst points over the first generations, until the number suits the variables.
        At least a third stay, and after a restart all do.
    """

    momentum: float = 3.0
    shrink: bool = True

    def __post_init__(self) -> None:
        super().__post_init__()
        check_number("momentum", self.momentum, 0, 100)

    def _final_population(self, enough: int) -> int:
        return max(enough, self.population // 3) if self.shrink else self.population

    def _restarted(self) -> Self:
        return dataclasses.replace(self, shrink=False)
