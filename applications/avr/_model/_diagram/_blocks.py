"""The blocks of IEEE 421.5. Each takes its input and returns its output; zero time constants bypass it."""

import math

import numpy as np

from wildtune._support import Array

from ._signals import GRIP, HOLD, LIMIT, Operation, Signal, Value, Variable

Limits = tuple[Value, Value]

UNLIMITED: Limits = (-math.inf, math.inf)


def limit(signal: Value, limits: Limits) -> Value:
    """A limit with windup. The linear model ignores every limit."""
    return Operation(LIMIT, signal, *limits) if _binding(limits) else signal


def limiter(excess: Value) -> Value:
    """What lies above zero, in the simulation, and nothing in the linear model."""
    return excess - limit(excess, (-math.inf, 0.0))


def state(variable: Variable, time: Value, drive: Value, limits: Limits = UNLIMITED) -> Value:
    """Make ``time d(variable)/dt = drive``, within limits that do not wind up."""
    if time == 0:
        variable.residual = limit(variable + drive, limits) - variable
    else:
        variable.rate = limit(drive / time, _room(variable, limits))
    return variable


def lag(signal: Value, time: Value, limits: Limits = UNLIMITED) -> Value:
    """``1 / (1 + s time)``, within limits that do not wind up."""
    if time == 0 or signal == 0:
        return limit(signal, limits)
    output = Variable()
    return state(output, time, signal - output, limits)


def lead_lag(signal: Value, lead: Value, time: Value) -> Value:
    """``(1 + s lead) / (1 + s time)``, or 1 if `time` is zero."""
    if time == 0 or lead == time:
        return signal
    lagged = lag(signal, time)
    return lagged + lead / time * (signal - lagged)


def rate(signal: Value, gain: Value, time: Value) -> Value:
    """``s gain / (1 + s time)``, or 0 if either is zero. With both equal it is a washout."""
    return 0.0 if time == 0 else gain / time * (signal - lag(signal, time))


def integrator(drive: Value, beside: Value, limits: Limits) -> Variable:
    """The integral of `drive`. It stops while it would carry its sum with `beside` further past a limit."""
    integral = Variable()
    integral.rate = Operation(HOLD, drive, *_room(integral + beside, limits)) if _binding(limits) else drive
    return integral


def pid(
    error: Value, kp: Value, ki: Value, kd: Value = 0, tf: Value = 0, limits: Limits = UNLIMITED
) -> Value:
    """``kp + ki/s + s kd/(1 + s tf)``, within limits that do not wind up. A zero gain has no state."""
    direct = kp * error + rate(error, kd, tf)
    return limit(direct + integrator(ki * error, direct, limits) if ki != 0 else direct, limits)


def transfer(signal: Value, numerator: Array, denominator: Array) -> Value:
    """A proper transfer function, highest power first, with states about as large as its input."""
    order = len(denominator) - 1
    lowest = max(index for index, coefficient in enumerate(denominator) if coefficient)
    speed = abs(denominator[lowest] / denominator[0]) ** (1 / lowest) if lowest else 1.0
    scale = denominator[0] * speed ** np.arange(order + 1.0)
    above, below = np.pad(numerator, (order + 1 - len(numerator), 0)) / scale, denominator / scale
    states = [Variable() for _ in range(order)]  # each is the integral of the one before
    inner = signal - sum(weight * each for weight, each in zip(below[1:].tolist(), states, strict=True))
    chain = [inner, *states]
    for each, before in zip(states, chain, strict=False):
        each.rate = speed * before
    return sum(weight * each for weight, each in zip(above.tolist(), chain, strict=True))


def at_rest(signal: Value, guess: float = 0.0) -> Variable:
    """The value that a signal has before the step."""
    constant = Variable(guess)
    constant.at_rest = signal - constant
    return constant


def _binding(limits: Limits) -> bool:
    """Files give limits that are not in use as two zeros."""
    low, high = limits
    return isinstance(low, Signal) or isinstance(high, Signal) or (low < high and limits != UNLIMITED)


def _room(signal: Value, limits: Limits) -> Limits:
    """The rates that would just bring a signal to each limit."""
    if not _binding(limits):
        return UNLIMITED
    low, high = (edge if edge in UNLIMITED else (edge - signal) * GRIP for edge in limits)
    return low, high
