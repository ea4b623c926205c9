"""A diagram as arrays, so that one compiled kernel serves every model."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wildtune._support import Array

from ._signals import GRIP, LOAD, PAST, STEP, Diagram, Operation, Signal, Value, Variable, Wire

Places = NDArray[np.uint32]  # without a sign, so that compiled code need not look for one

_INPUTS = (STEP, LOAD, PAST, GRIP)
STEP_INPUT, LOAD_INPUT, PAST_INPUT, GRIP_INPUT, FIRST_SETTING = range(5)  # counted from the last unknown


class Tape(NamedTuple):
    """Operations in the order in which they can be done, on one array of values.

    The values are the states, the algebraic variables, the constants that are found at rest, the inputs,
    the settings, the plain numbers and last the result of each operation. Every integer array holds
    places among those values.
    """

    values: Array
    code: Places  # a row for each operation: its kind, three operands and its result
    moving: Places  # the rows of `code` whose results depend on more than the settings
    rates: Places  # of the states, then the residuals of the algebraic variables
    rests: Places  # what is zero at rest, one for each unknown
    outputs: Places
    states: int


def record(diagram: Diagram, settings: Sequence[Signal], outputs: Sequence[str]) -> Tape:
    """The tape of all that the named `outputs` depend on."""
    walk = _Walk(diagram)
    ends = [walk.visit(Wire(name)) for name in outputs]
    rates, rests = {}, {}
    for variable in walk.variables:  # which grows meanwhile
        equation = variable.residual if variable.rate is None else variable.rate
        if equation is not None:
            rates[variable] = walk.visit(equation)
        rests[variable] = rates[variable] if variable.at_rest is None else walk.visit(variable.at_rest)

    unknowns = sorted(walk.variables, key=lambda each: (each.rate is None, each not in rates))
    order = [*unknowns, *_INPUTS, *settings, *walk.numbers, *walk.operations]
    place = {signal: index for index, signal in enumerate(order)}
    values = [
        each.guess if isinstance(each, Variable) else 0 if isinstance(each, Signal) else each
        for each in order
    ]
    code, moving, varying = [], [], {*unknowns, *_INPUTS}
    for operation, operands in walk.operations.items():
        places = [place[each] for each in operands]
        code.append([operation.code, *places, *places[:1] * (3 - len(places)), place[operation]])
        if not varying.isdisjoint(operands):
            varying.add(operation)
            moving.append(code[-1])

    def located(signals: Sequence[Value]) -> Places:
        return np.array([place[each] for each in signals], np.uint32)

    return Tape(
        np.array(values, float),
        np.array(code, np.uint32).reshape(-1, 5),
        np.array(moving, np.uint32).reshape(-1, 5),
        located([rates[each] for each in unknowns if each in rates]),
        located([rests[each] for each in unknowns]),
        located(ends),
        sum(each.rate is not None for each in unknowns),
    )


class _Walk:
    """Finds what signals depend on. A loop without a state in it is cut by an algebraic variable."""

    def __init__(self, diagram: Diagram) -> None:
        self.variables: list[Variable] = []
        self.numbers: dict[float, None] = {}
        self.operations: dict[Operation, list[Value]] = {}
        self._named: dict[str, Value] = vars(diagram)
        self._found: dict[str, Value] = {}
        self._open: dict[str, Variable | None] = {}

    def visit(self, signal: Value) -> Value:
        """The signal, or what it stands for, with all that it needs listed before it."""
        if isinstance(signal, Wire):
            return self._follow(signal.name)
        if not isinstance(signal, Signal):
            self.numbers[signal] = None
        elif isinstance(signal, Variable) and signal not in self.variables:
            self.variables.append(signal)
        elif isinstance(signal, Operation) and signal not in self.operations:
            operands = [self.visit(each) for each in signal.operands]
            self.operations.setdefault(signal, operands)
        return signal

    def _follow(self, name: str) -> Value:
        if name in self._open:
            self._open[name] = cut = self._open[name] or Variable()
            return self.visit(cut)
        if name not in self._found:
            self._open[name] = None
            self._found[name] = self.visit(self._named[name])
            if variable := self._open.pop(name):
                variable.residual = self._found[name] - variable
        return self._found[name]
