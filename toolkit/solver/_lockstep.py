"""Several runs of one optimizer on one problem, whose batches are evaluated together.

A small batch of a cheap problem costs much the same as ten of them in one call. Each run keeps its own
random numbers, and ends exactly as `minimize` would end it.
"""

from collections.abc import Generator, Sequence
from typing import TYPE_CHECKING

from .._engine import Evaluator, Run, Window, evaluate_together, towards_equalities
from .._support import Array
from ..optimizers import Method, Optimizer, advance
from ..problem import Problem
from ._minimize import result_of

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult


def suits_lockstep(problem: Problem, method: Method) -> bool:
    """Whether the runs can share no state, and all search one box."""
    return (
        problem._pointwise
        and isinstance(method, Optimizer)
        and type(method).__module__.startswith("wildtune.")
        and not Window.first(problem._variables, None).may_move
    )


def minimize_in_lockstep(
    problem: Problem, method: Method, max_evals: int, seeds: Sequence[int]
) -> list["OptimizeResult"]:
    """For each seed, the result of ``minimize(problem, method=method, max_evals=max_evals, seed=seed)``."""
    assert isinstance(method, Optimizer)
    runs = [
        Run(
            problem, Evaluator(problem), seed=seed, max_evals=max_evals, open_ended=False,
            x0=None, target=None, local_search=None,
        )
        for seed in seeds
    ]  # fmt: skip
    searches = {run: _batches(run, method) for run in runs}
    batches = {run: next(search) for run, search in searches.items()}
    reasons = dict.fromkeys(runs, "budget")
    while batches:
        for run, (scores, residuals) in evaluate_together(batches).items():
            if len(scores) < len(batches.pop(run)):
                continue
            try:
                points = searches[run].send((scores, residuals))
            except StopIteration:
                reasons[run] = "iterations"
            else:
                if run.nfev < max_evals:
                    batches[run] = points
    return [result_of(run, reasons[run], method, seed) for run, seed in zip(runs, seeds, strict=True)]


def _batches(run: Run, method: Optimizer) -> Generator[Array, tuple[Array, Array], None]:
    """All that the optimizer would have the run evaluate."""
    proposals = method._proposals(run.box, run.rng, None)
    points = next(proposals, None)
    while points is not None:
        scores, residuals = yield points
        if residuals.size:
            scores = yield from towards_equalities(run, points, scores, residuals)
        points = advance(proposals, scores)
