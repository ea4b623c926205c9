"""Signals, which record the arithmetic that is done on them, and diagrams, which give them names."""

import math
from typing import Any

# The kinds of operation. The first, ``a b + c``, serves for every sum and product.
LINEAR, INVERT, ROOT, POWER, SINE, MINIMUM, RECTIFY, LIMIT, HOLD, DELAY = range(10)


class Signal:
    """A quantity in a diagram. A bare one is an input or a setting, whose value the kernel is given."""

    def __add__(self, other: "Value") -> "Value":
        first, second = (other, self) if _factors(other)[1] != 1 else (self, other)
        return self if other == 0 else Operation(LINEAR, *_factors(first), second)

    def __sub__(self, other: "Value") -> "Value":
        return _difference(self, other)

    def __rsub__(self, other: float) -> "Value":
        return _difference(other, self)

    def __mul__(self, other: "Value") -> "Value":
        signal, factor = _factors(self)
        if isinstance(other, Signal):
            return Operation(LINEAR, self, other, 0.0)
        return 0.0 if other == 0 else self if other == 1 else Operation(LINEAR, signal, factor * other, 0.0)

    def __truediv__(self, other: "Value") -> "Value":
        return self * (1 / other)

    def __rtruediv__(self, other: float) -> "Value":
        return Operation(INVERT, self) * other

    def __pow__(self, other: "Value") -> "Value":
        return self * self if other == 2 else Operation(POWER, self, other)

    def __rpow__(self, other: float) -> "Value":
        return Operation(POWER, other, self)

    def __neg__(self) -> "Value":
        return 0.0 - self

    __radd__, __rmul__ = __add__, __mul__
    __array_ufunc__ = None  # so that NumPy's numbers leave the arithmetic to us


Value = Signal | float


class Operation(Signal):
    """The result of arithmetic on other signals."""

    def __init__(self, code: int, *operands: Value) -> None:
        self.code, self.operands = code, operands


def _factors(value: Value) -> tuple[Value, Value]:
    """Those of a product, so that it can be taken into the next operation."""
    if isinstance(value, Operation) and value.code == LINEAR and value.operands[2] == 0:
        return value.operands[0], value.operands[1]
    return value, 1.0


def _difference(first: Value, second: Value) -> Value:
    signal, factor = _factors(second)
    if isinstance(factor, Signal):
        signal, factor = second, 1.0
    return first if second == 0 else Operation(LINEAR, signal, -factor, first)


class Variable(Signal):
    """An unknown: a state, one that an equation fixes at each moment, or a constant that is found at rest.

    A state has a `rate`, and an algebraic variable a `residual` that is always zero. At rest that rate or
    residual is zero, unless `at_rest` is given, which is then zero in its place.
    """

    def __init__(self, guess: float = 0.0) -> None:
        self.guess = guess
        self.rate: Value | None = None
        self.residual: Value | None = None
        self.at_rest: Value | None = None


class Wire(Signal):
    """Stands for a named signal that is defined later."""

    def __init__(self, name: str) -> None:
        self.name = name


class Diagram:
    """Signals by name, as attributes. One may be used before it is defined, which is how a loop closes."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return Wire(name)

    def __setattr__(self, name: str, value: Value) -> None:
        vars(self)[name] = value


STEP = Signal()  # the change of the set point
LOAD = Signal()  # a disturbance at the plant's input
PAST = Signal()  # the terminal voltage one delay ago
GRIP = Signal()  # the inverse of the very short time in which a limit takes hold of a state


def root(value: Value) -> Value:
    return Operation(ROOT, value) if isinstance(value, Signal) else math.sqrt(value)


def sine(angle: Value) -> Value:
    return Operation(SINE, angle)


def cosine(angle: Value) -> Value:
    return Operation(SINE, angle + math.pi / 2)


def minimum(first: Value, second: Value) -> Value:
    """A low-value gate. Unlike a limit, it counts in the linear model too."""
    return Operation(MINIMUM, first, second)


def maximum(first: Value, second: Value) -> Value:
    """A high-value gate."""
    return -minimum(-first, -second)


def rectified(source: Value, loading: Value) -> Value:
    """A rectifier's output, ``source FEX(loading / source)``, where `loading` is ``KC IFD``."""
    return source if loading == 0 else Operation(RECTIFY, source, loading)


def delayed(voltage: Value) -> Value:
    """The terminal voltage of one delay ago in the simulation, and the present one in the linear model."""
    return Operation(DELAY, voltage, PAST)
