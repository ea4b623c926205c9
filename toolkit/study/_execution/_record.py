"""What is kept of one run."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]  # the shared alias is Any at run time, and `_format` reads these annotations
RunKey = tuple[str, str, int]  # problem, method, run


@dataclass(frozen=True, eq=False)
class Record:
    """The end of one run. Whatever is not finite is NaN, as it is after a trip through JSON.

    `history` has rows of (evaluations, value) for improvements of the best feasible point.
    """

    problem: str
    method: str
    run: int
    seed: int
    seconds: float
    error: str = ""
    nfev: int = 0
    fun: float = math.nan
    constr_violation: float = math.nan
    x: Array = field(default_factory=lambda: np.empty(0))
    inequalities: Array = field(default_factory=lambda: np.empty(0))
    equalities: Array = field(default_factory=lambda: np.empty(0))
    history: Array = field(default_factory=lambda: np.empty((0, 2)))

    @property
    def key(self) -> RunKey:
        return self.problem, self.method, self.run

    @property
    def feasible(self) -> bool:
        return self.constr_violation == 0 and math.isfinite(self.fun)
