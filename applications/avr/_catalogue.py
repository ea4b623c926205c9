"""Tunings of the standard model, by name, for comparing optimizers. Listing them imports no NumPy."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from wildtune import Problem

BOUNDS = (0.2, 2.0)


class Tuning(NamedTuple):
    """An ideal PID with each gain within `BOUNDS`."""

    criterion: str
    best_known: float
    horizon: float = 10.0
    specifications: tuple[tuple[str, float], ...] = ()
    ranges: tuple[tuple[str, tuple[float, float]], ...] = ()


TUNINGS = {
    "avr_itae": Tuning("itae", 0.03280385),
    "avr_itse": Tuning("itse", 0.00553128),
    "avr_itse_2s": Tuning("itse", 0.00526607, horizon=2.0),
    "avr_iae": Tuning("iae", 0.1573649),
    "avr_ise": Tuning("ise", 0.06532244),
    "avr_zlg": Tuning("zlg", 0.05781),
    "avr_damped": Tuning("itae", 0.0374931, specifications=(("max_overshoot", 5), ("max_ms", 1.4))),
    "avr_robust": Tuning(
        "itae", 0.0978156, ranges=(("generator.gain", (0.7, 1.0)), ("generator.time_constant", (1.0, 2.0)))
    ),
}


def problem(name: str) -> "Problem":
    from dataclasses import replace

    from wildtune.datasets import read_built_in

    from ._model import CONTROLLERS, from_model
    from ._tuning import Objective, Task, parse_specifications

    tuning = TUNINGS[name]
    plant = from_model(replace(read_built_in("standard"), ranges=dict(tuning.ranges)))
    specifications = parse_specifications(dict(tuning.specifications), {})
    task = Task(plant, tuning.criterion, specifications, horizon=tuning.horizon)
    return Objective(task, CONTROLLERS["pid"]).problem([BOUNDS] * 3, name=name, best_known=tuning.best_known)


def catalogue() -> dict[str, dict[str, Callable[[], "Problem"]]]:
    return {"avr": {name: partial(problem, name) for name in TUNINGS}}
