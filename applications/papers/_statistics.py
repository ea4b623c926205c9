"""The figures in the tables: how each is made from runs, when it agrees with a paper, and how it prints."""

import math
import statistics
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    measure: str  # what it summarises of each run
    form: str
    agrees: Callable[[float, float], bool] | None = None
    rule: str | None = None  # `agrees`, in words
    spread: bool = False  # the standard deviation, and not the mean

    def of(self, runs: Sequence[Mapping[str, float]]) -> float:
        values = [run[self.measure] for run in runs]
        if self.spread:
            return statistics.stdev(values) if len(values) > 1 else math.nan
        return statistics.fmean(values)


def _ratio(measure: str, form: str) -> Figure:
    return Figure(measure, form, lambda a, b: a <= 2 * b and b <= 2 * a, f"a factor of 2 in {measure}")


def _difference(measure: str, form: str, limit: float, rule: str) -> Figure:
    return Figure(measure, form, lambda a, b: abs(a - b) <= limit, rule)


FIGURES = {
    "evaluations": _ratio("evaluations", ",.0f"),
    "evaluations_sd": Figure("evaluations", ",.0f", spread=True),
    "area": _ratio("area", ".4g"),
    "area_sd": Figure("area", ".4g", spread=True),
    "success": _difference("success", ".0f", 15, "15 points of success"),
    "best": _difference("best", ".9g", 1e-6, "1e-6 in the best value"),
    **{gain: _difference(gain, ".4f", 1e-3, "0.001 in a gain") for gain in ("kp", "ki", "kd")},
}
