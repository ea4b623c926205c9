"""Whether a run succeeded, and the sentence that says how it ended."""

import math

from .._engine import Run
from ..problem import LARGEST_BOUND

_ENDINGS = {
    "target": "Reached the target",
    "converged": "Converged: further search found nothing clearly better",
    "stalled": "Stalled short of a minimum; try polish=True, max_evals or another method",
    "iterations": "The method came to its last iteration",
    "budget": "Used up the budget",
    "callback": "Stopped by the callback",
    "interrupted": "Interrupted; this is the best point so far",
}
_CUT_SHORT = ("callback", "interrupted")


def outcome(run: Run, reason: str, target: float | None) -> tuple[bool, str]:
    """The result's `success` and `message`."""
    ending = f"{_ending(run, reason)} {_noise(run)}".strip()
    if run.violation > 0:
        nearest = f"this one is the least infeasible, by {run.violation:.3g}"
        return False, f"No feasible point was found; {nearest}. {ending}"
    if not math.isfinite(run.fun) and reason != "target":
        return False, f"The objective was NaN or infinite at every feasible point tried. {ending}"
    if target is not None and reason not in _CUT_SHORT and run.sign * run.fun > run.target:
        return False, f"The target {target:g} was not reached. {ending}"
    runaway = (abs(run.x) > LARGEST_BOUND / 2) & (run.problem.upper - run.problem.lower == math.inf)
    if runaway.any() and reason != "target":
        return False, f"The problem seems unbounded: x[{runaway.argmax()}] ran off to infinity. {ending}"
    return reason not in (*_CUT_SHORT, "stalled"), ending


def _ending(run: Run, reason: str) -> str:
    if not run.box.dimension and reason == "converged":
        return "The bounds fix every variable, so there was nothing to search."
    if reason == "budget" and run.open_ended:
        return f"Came to the default limit of {run.nfev:,} evaluations; a larger max_evals may find more."
    return f"{_ENDINGS[reason]} ({run.nfev:,} evaluations)."


def _noise(run: Run) -> str:
    if not run.noisy:
        return ""
    if run.fun_error >= 0:
        return "The objective is noisy, so fun is a mean of fresh values at x."
    return "The objective is noisy, and fun is a single value, which may be a lucky one."
