"""Ask and tell for a method that calls its objective, as SciPy's solvers do.

The run goes on in a thread of its own, which takes turns with the user's: only one is ever awake.
"""

import threading
import weakref
from queue import SimpleQueue
from typing import Any

import numpy as np

from ..._engine import Journal, Run, Stop
from ..._support import Array, InputError
from ...problem import Outputs, Problem
from .._ask_tell import Dialogue
from .._driver import drive
from .._method import Method

_ENDLESS = 10**15
_NOTHING = np.empty(0)


class _Exchange:
    """A run's source of values, which waits for them."""

    journal: Journal | None = None

    def __init__(self) -> None:
        self.questions: SimpleQueue[Array | BaseException | None] = SimpleQueue()  # None when the run is over
        self.answers: SimpleQueue[Outputs | None] = SimpleQueue()  # None when the user has let go

    def evaluate(self, points: Array, outputs: list[Outputs]) -> None:
        self.questions.put(points)
        if (answer := self.answers.get()) is None:
            raise Stop("interrupted")
        outputs.append(answer)

    def serve(self, run: Run, method: Method) -> None:
        try:
            drive(run, method)
            self.questions.put(None)
        except BaseException as error:
            self.questions.put(error)


class ThreadedDialogue(Dialogue):
    """Drives a whole run. Its attributes are `Dialogue`'s."""

    def __init__(
        self, method: Method, bounds: Any, x0: Any, seed: int | None,
        max_evals: int | None, noisy: bool | None, **details: Any
    ) -> None:  # fmt: skip
        problem = Problem(abs, bounds, batch=True, **details)  # its function is never called
        super().__init__(problem._variables, seed)
        self._exchange = _Exchange()
        self._run = Run(
            problem, self._exchange, seed=self.seed, max_evals=max_evals or _ENDLESS, open_ended=False,
            x0=problem._variables.start(x0), target=None, local_search="both", noisy=noisy,
        )  # fmt: skip
        threading.Thread(target=self._exchange.serve, args=(self._run, method), daemon=True).start()
        weakref.finalize(self, self._exchange.answers.put, None).atexit = False
        self._wait()

    def _take(self, values: Array, violations: Array | None) -> None:
        run = self._run
        if not self.nfev:
            run.problem._constrained = violations is not None
        if violations is not None and not run.problem._constrained:
            raise InputError("auto needs violations from the first tell() on, since they shape its search")
        limits = (np.zeros_like(values) if violations is None else violations)[:, None]
        self._exchange.answers.put((values, limits if run.problem._constrained else _NOTHING, limits[:, :0]))
        self._wait()
        x, self.fun, self.constr_violation = run.x, run.fun, run.violation
        if run.noisy and run.estimates and not self.finished and not run.violation:
            x, self.fun = (
                run.space.expand(run.space.snap(run.estimates[0].x)),
                run.sign * run.estimates[0].score,
            )
        self.x = self._variables.decode(x)

    def _wait(self) -> None:
        question = self._exchange.questions.get()
        if isinstance(question, np.ndarray):
            self._pending = question
            return
        self.finished = True
        if question is not None:
            raise question
