"""The figures in the tables: how each is made from runs, when it agrees with a paper, and how it prints."""

import math
import statistics
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

_BEST_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Statistic:
    measure: str  # what it summarises of each run
    form: Callable[[float], str]
    agrees: Callable[[float, float], bool] | None = None
    rule: str | None = None  # `agrees`, in words
    spread: bool = False  # the standard deviation, and not the mean

    def of(self, runs: Sequence[Mapping[str, float]]) -> float:
        values = [run[self.measure] for run in runs]
        if self.spread:
            return statistics.stdev(values) if len(values) > 1 else math.nan
        return statistics.fmean(values)

    def beats(self, one: float, other: float) -> bool:
        """Whether a figure is the better of two. Best values that agree are a tie."""
        if self.measure == "success":
            return one > other
        return one < other - _BEST_TOLERANCE * (self.measure == "best")


def _ratio(measure: str, form: Callable[[float], str]) -> Statistic:
    return Statistic(measure, form, lambda a, b: a <= 2 * b and b <= 2 * a, f"a factor of 2 in {measure}")


def _difference(measure: str, form: Callable[[float], str], limit: float, rule: str) -> Statistic:
    return Statistic(measure, form, lambda a, b: abs(a - b) <= limit, rule)


def _significant(value: float) -> str:
    """Three digits, but every digit before the point up to a million."""
    return f"{value:,.0f}" if 100 <= abs(value) < 1e6 else f"{value:.3g}"


def _precise(value: float) -> str:
    """Enough digits to show a difference of 1e-6."""
    return f"{value:.9g}" if 1e-3 <= abs(value) < 1e3 else _significant(value)


_whole = "{:,.0f}".format

STATISTICS = {
    "evaluations": _ratio("evaluations", _whole),
    "evaluations_sd": Statistic("evaluations", _whole, spread=True),
    "area": _ratio("area", _significant),
    "area_sd": Statistic("area", _significant, spread=True),
    "population": Statistic(
        "population", "{:.1f}".format, lambda a, b: abs(a - b) <= b / 4, "a quarter of the population"
    ),
    "success": _difference("success", _whole, 15, "15 points of success"),
    "best": _difference("best", _precise, _BEST_TOLERANCE, "1e-6 in the best value"),
    **{gain: _difference(gain, "{:.4f}".format, 1e-3, "0.001 in a gain") for gain in ("kp", "ki", "kd")},
}
