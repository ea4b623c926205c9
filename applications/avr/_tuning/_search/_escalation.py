"""What is tried next when a search falls short: wider bounds, a longer search, and set-point weights."""

from ..._model import NEUTRAL, Gains
from .._task import Task
from ._bounds import Bounds
from ._search import Found, Search

_WIDENINGS = 3
_CLOSE = 0.15  # of a span: a failing design this near to a bound may be held back by it


class Escalation:
    """The `bounds` grow from one search to the next, and so do the gains to start from."""

    def __init__(self, search: Search, bounds: Bounds, spare_weights: Bounds | None, starts: list[Gains]):
        self.bounds, self._spare_weights = bounds, spare_weights
        self._search, self._starts, self._widenings = search, starts, 0

    def pursue(self, task: Task, *, last: bool = True) -> Found:
        """The best gains. Only the `last` task that will be tried is worth the longer search."""
        best, thorough = self._search.run(task, self.bounds, self._starts), False
        while not self._search.over:
            if not self._widen(task, best):
                if last and not (best.met or thorough):
                    thorough = True
                elif not self._free_weights(best):
                    break
            found = self._search.run(task, self.bounds, [best.gains, *self._starts], thorough=thorough)
            best = min(best, found, key=lambda each: (each.miss, each.cost))
        self._starts.insert(0, best.gains)
        return best

    def _widen(self, task: Task, best: Found) -> bool:
        """A design that meets its limits is given more room once, unless no lag would ever stop its gains."""
        endless = self._widenings or task.frequency_response.is_unlimited(self.bounds.names)
        if task.plant.unit or self._widenings == _WIDENINGS or (best.met and endless):
            return False
        gains = NEUTRAL | best.gains
        edges = self.bounds.reached(gains) if best.met else self.bounds.reached(gains, _CLOSE)
        wider = self.bounds.widened(edges if best.stable else self.bounds.sharpest())
        if wider == self.bounds:
            return False
        self.bounds, self._widenings = wider, self._widenings + 1
        return True

    def _free_weights(self, best: Found) -> bool:
        if best.met or not best.stable or self._spare_weights is None:
            return False
        self.bounds, self._spare_weights = self.bounds | self._spare_weights, None
        return True
