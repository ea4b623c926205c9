import numpy as np
import pytest

from wildtune import Study
from wildtune.study._execution import Record
from wildtune.study._plan._records import MethodInfo, Plan, ProblemInfo, Settings


@pytest.fixture
def study_of():
    """A study with a budget of 100 and made-up runs, from ``{problem: {method: [run, ...]}}``.

    A run is its last value, a list of (evaluations, value), ``("violation", amount)`` or an error's text.
    """

    def record(problem, method, number, run):
        key = problem, method, number, number, 0.5
        if isinstance(run, str):
            return Record(*key, error=run)
        if isinstance(run, tuple):
            return Record(*key, nfev=100, fun=-1e9, constr_violation=run[1], x=np.zeros(1))
        history = np.array(run if isinstance(run, list) else [(1, run)], dtype=float)
        return Record(*key, nfev=100, fun=history[-1, 1], constr_violation=0, x=np.zeros(1), history=history)

    def build(results, best_known=0.0, maximize=False):
        problems = [ProblemInfo(name, name, ["x"], [0], [1], [0], maximize, best_known) for name in results]
        methods = [MethodInfo(name, name, "") for name in next(iter(results.values()))]
        records = [
            record(problem, method, number, run)
            for problem, by_method in results.items()
            for method, runs in by_method.items()
            for number, run in enumerate(runs)
        ]
        return Study(Plan(Settings(100, 0, 1e-4), problems, methods, [{"wildtune": "0"}]), records)

    return build


@pytest.fixture
def no_report(monkeypatch):
    """Drawing the report takes longer than the runs of these small studies."""
    monkeypatch.setattr(Study, "report", lambda *_: None)
