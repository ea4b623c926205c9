"""Nelder and Mead's search, which only compares scores, and so copes with kinks and cliffs."""

import numpy as np

from ..._engine import Candidate, Run, clearly_better
from ..._support import Array
from ._subproblem import EndDescent, Subproblem

_SMALLEST_SIMPLEX = 1e-11
_PATIENCE = 40  # evaluations for each vertex, in which to improve on the start


def nelder_mead(run: Run, start: Candidate, unit: Array, allowance: int, *, size: float) -> Candidate:
    """Search from a simplex with edges of `size` units."""
    from scipy import optimize

    subproblem = Subproblem(run, start, unit, allowance)
    edges = np.where(
        subproblem.upper >= -subproblem.lower,
        np.minimum(size, subproblem.upper),
        np.maximum(-size, subproblem.lower),
    )
    simplex = np.vstack([np.zeros(len(unit)), np.diag(edges)])
    hopeless = run.nfev + _PATIENCE * len(simplex)

    def score(z: Array) -> float:
        # Points outside the bounds lose without an evaluation: clipping them would flatten the simplex.
        if (z < subproblem.lower).any() or (z > subproblem.upper).any():
            return np.inf
        if run.nfev > hopeless and not clearly_better(subproblem.best.score, start.score):
            raise EndDescent
        return subproblem.evaluate(z[None])[0].item() if z.any() else start.score

    options = {
        "xatol": _SMALLEST_SIMPLEX,
        "fatol": np.inf,
        "maxiter": 2 * allowance,
        "adaptive": len(unit) > 2,
    }
    with subproblem.searching():
        optimize.minimize(
            score, simplex[0], method="Nelder-Mead", options=options | {"initial_simplex": simplex}
        )
    return subproblem.best
