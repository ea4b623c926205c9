"""The gains in service, as what a new design must improve on."""

import math

import numpy as np

from ..._model import Gains
from .._task import Specification, Task, figures_of, filtered
from ._search import rated

_NO_OVERSHOOT = 0.1  # percent
_BETTER = 0.99  # of the present cost or misses: the most that is worth a change of settings
_LOOSE_ERROR = 0.02  # of the step: a steady-state error that any design may have


class Baseline:
    """The present `gains`, and their `figures` in each of the task's trials."""

    def __init__(self, task: Task, gains: Gains) -> None:
        self._task, self.gains = task, filtered(task, gains)
        self.figures = figures_of(task, self.gains)
        self.stable = bool((self.figures["growth"] < 0).all())

    def meets(self, keywords: set[str]) -> bool:
        """Whether they are stable, on load too, and meet these of the task's specifications."""
        chosen = [each for each in self._task.specifications if each.keyword in keywords]
        stable = self.stable and not (self.figures["growth_on_load"] >= 0).any()
        return stable and all(each.miss(self.figures).max() <= 0 for each in chosen)

    def guards(self) -> list[Specification]:
        """No step is answered worse, and no loop's highest cost rises. An infinite figure sets no limit."""
        if not self.stable:
            return []
        figures, steps = self.figures, len(self._task.steps)
        errors, costs = figures["steady_state_error"], figures["cost"].reshape(-1, steps).max(axis=1)
        return [
            Specification("max_overshoot", np.maximum(figures["overshoot"], _NO_OVERSHOOT)),
            Specification("max_settling_time", figures["settling_time"]),
            Specification("max_steady_state_error", np.where(errors, errors, math.inf)),
            Specification("max_cost", costs.repeat(steps)),
        ]

    def loose_guards(self) -> list[Specification]:
        """For when the user's specifications come first: the voltage is still regulated."""
        errors = np.nan_to_num(self.figures["steady_state_error"])
        return [
            Specification("max_settling_time", np.fmax(self.figures["settling_time"], self._task.horizon)),
            Specification("max_steady_state_error", np.maximum(2 * errors, _LOOSE_ERROR)),
        ]

    def is_matched_by(self, gains: Gains) -> bool:
        figures = figures_of(self._task, gains)
        return all((figures[each.metric] <= each.limit * (1 + 1e-6)).all() for each in self.guards())

    def is_beaten_by(self, gains: Gains, task: Task) -> bool:
        """Whether `gains` are no worse in any step, and come nearer to the task's limits or cost less."""
        new, old = rated(task, gains), rated(task, self.gains)
        better = new.miss < _BETTER * old.miss or (new.miss <= old.miss and new.cost < _BETTER * old.cost)
        return better and self.is_matched_by(gains)
