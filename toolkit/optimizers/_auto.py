"""The default method."""

from dataclasses import dataclass
from typing import ClassVar

from wildtune._run import Run
from wildtune.optimizers._method import Method
from wildtune.optimizers._sfs import SFS


@dataclass(frozen=True, kw_only=True)
class Auto(Method):
    """SFS with local search."""

    population: int = 30

    name: ClassVar[str] = "auto"
    _polishes: ClassVar[bool] = True

    def _solve(self, run: Run) -> None:
        from wildtune._local import improve
        from wildtune._run import Stop

        reserve = min(run.max_evals // 3, 2000) if run.local_search else 0
        run.max_evals -= reserve
        try:
            SFS(population=self.population)._solve(run)
        except Stop as stop:
            if stop.reason != "budget":
                raise
        run.max_evals += reserve
        if run.local_search:
            improve(run, run.best, run.local_search)
