"""Which local searches to run, and in what order."""

from wildtune._local._newton import newton
from wildtune._local._simplex import nelder_mead
from wildtune._run import Candidate, Run

KINDS = ("nelder-mead", "newton")


def improve(run: Run, start: Candidate, kind: str) -> Candidate:
    free = run.space.continuous
    if not free.size:
        return start
    unit = run.box.span[free] / 10
    allowance = 200 * (len(free) + 1)
    if kind != "nelder-mead":
        start = newton(run, start, unit, allowance)
        start = newton(run, start, unit, allowance, central=True)
    if kind != "newton":
        start = nelder_mead(run, start, unit, allowance, size=0.1)
    return start
