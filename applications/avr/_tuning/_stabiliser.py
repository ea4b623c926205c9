"""The tuning of a speed-input stabiliser for a regulator that is fixed."""

import numpy as np

from wildtune._support import Array
from wildtune.problem import Problem

from .._analysis import least_damped, poles_on_load
from .._model import STABILISER, Gains, significant
from ._search import Bounds, Search
from ._task import Task, on_load

_EVALUATIONS = 1200
_AIM = 1.1  # times the floor
_DIGITS = 4
_STARTS = np.array([[gain, 10, lead, 0.03, lead, 0.03] for gain in (2, 10) for lead in (0.05, 0.15, 0.4)])


def tune_stabiliser(task: Task, gains: Gains, bounds: Bounds, floor: float, search: Search) -> Gains:
    """The one with the least gain at high frequency that holds the damping a little above its `floor`.

    More gain would amplify the noise of the speed signal, and excite the shaft's torsional modes.
    """
    names, regulator = (*gains, *STABILISER), np.array(list(gains.values()))

    def high_frequency_gain(points: Array) -> Array:
        ks, _, t1, t2, t3, t4 = bounds.to_gains(points).T
        return np.log(0.01 + abs(ks) * np.maximum(t1, t2) * np.maximum(t3, t4) / np.maximum(t2 * t4, 1e-12))

    def slack(points: Array) -> Array:
        rows = np.hstack([regulator[None].repeat(len(points), axis=0), bounds.to_gains(points)])
        columns = []
        for loop in task.plant.loops:
            for point in task.points:
                poles = poles_on_load(on_load(task, loop, point, names, rows))
                growth = np.arcsinh(np.fmin(poles.real.max(axis=1), 1e6) + 1e-4)
                columns += [(least_damped(poles)[0] - _AIM * floor) / 10, -growth]
        return np.column_stack(columns)

    problem = Problem(
        high_frequency_gain, bounds.box, constraints=[{"type": "ineq", "fun": slack}], batch=True
    )
    best = search.minimize(
        problem, bounds.to_search(_STARTS), search.max_evals or _EVALUATIONS, recorded=False
    ).x
    rounded = bounds.clip(np.array([significant(value, _DIGITS) for value in bounds.to_gains(best)]))
    return dict(zip(STABILISER, rounded.tolist(), strict=True))
