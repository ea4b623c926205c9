"""Gains short enough to type, chosen so that the printed design is the one that was judged."""

import itertools

import numpy as np

from wildtune._support import Array

from ..._model import parallel_form, significant, standard_form
from ._bounds import Bounds
from ._objective import Objective

_DIGITS = range(5, 11)
_FEW = 5  # gains, whose neighbours can all be tried
_TOLERANCE = 2e-4  # of the cost, or of an unavoidable miss, may be given up for fewer digits


def printable(objective: Objective, bounds: Bounds, best: Array) -> Array:
    """The shortest gains near `best` that are as good, whether typed in parallel or in standard form.

    An optimum often lies on a specification's edge or on a cliff of the criterion, where plain
    rounding falls off.
    """
    (miss,), (cost,) = _scores(objective, best[None])
    centres = dict.fromkeys([tuple(bounds.snapped(best)), tuple(best)])
    for centre, digits, reach in itertools.product(centres, _DIGITS, (0, 1)[: 1 + (len(best) <= _FEW)]):
        rows = _neighbours(centre, digits, reach, bounds)
        good = np.ones(len(rows), bool)
        forms = [np.array([_retyped(bounds.names, row) for row in rows])] if "kp" in bounds.names else []
        for typed in (*forms, rows):
            misses, costs = _scores(objective, typed[good])
            passed = (misses <= miss * (1 + _TOLERANCE)) & (bool(miss) | (costs <= cost * (1 + _TOLERANCE)))
            good[good] = passed
            if not good.any():
                break
        else:
            return rows[good][costs[passed].argmin()]
    return best


def _retyped(names: tuple[str, ...], row: Array) -> list[float]:
    """The gains that someone gets who types in the standard form."""
    gains = dict(zip(names, row.tolist(), strict=True))
    return list((gains | parallel_form(standard_form(gains)) if gains["kp"] else gains).values())


def _scores(objective: Objective, rows: Array) -> tuple[Array, Array]:
    costs, misses = objective.judge(rows)
    return np.maximum(misses, 0).sum(axis=1), costs


def _neighbours(gains: tuple[float, ...], digits: int, reach: int, bounds: Bounds) -> Array:
    """The rounded gains, and all that differ from them by up to `reach` in their last digits."""
    moves = range(-reach, reach + 1)
    units = [10.0 ** (np.floor(np.log10(abs(gain))) + 1 - digits) if gain else 0.0 for gain in gains]
    choices = [
        {significant(gain + move * unit, digits) for move in moves}
        for gain, unit in zip(gains, units, strict=True)
    ]
    return bounds.clip(np.array(sorted(itertools.product(*choices))))
