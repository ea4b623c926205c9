"""The grid that a loaded machine runs against, and the machine's motion."""

import cmath
import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from wildtune._support import InputError, check_number

from ._diagram import Diagram, Value, Variable, cosine, root, sine, state

MAX_POINTS = 256


@dataclass(frozen=True)
class OperatingPoint:
    """A machine at a terminal voltage of 1, behind a line to a bus of fixed voltage, on its own base."""

    grid_reactance: float
    power: float
    reactive_power: float
    resistance: float = 0.0
    voltage: float = 1.0

    def __str__(self) -> str:
        return f"X {self.grid_reactance:g}, P {self.power:g}, Q {self.reactive_power:g}"


def operating_points(
    grid_reactance: Any = None, power: Any = None, reactive_power: Any = None
) -> tuple[OperatingPoint, ...]:
    """Every combination of the values given, each of which is one number or several."""
    reactances = _values("grid_reactance", grid_reactance, 1e-4, 10)
    powers, reactive = _values("power", power, -2, 2), _values("reactive_power", reactive_power, -2, 2)
    if not reactances and (powers or reactive):
        raise InputError(
            "a machine on load needs the grid's reactance too: give --grid-reactance, such as 0.4"
        )
    points = list(itertools.product(reactances, powers or [0.9], reactive or [0.0]))
    if len(points) > MAX_POINTS:
        raise InputError(f"{len(points):,} operating points are more than the limit of {MAX_POINTS}")
    return tuple(OperatingPoint(*point) for point in points)


def _values(name: str, given: Any, low: float, high: float) -> list[float]:
    values = [] if given is None else list(given) if np.iterable(given) else [given]
    for value in values:
        check_number(f"{name}, in per unit of the machine's base,", value, low, high)
    return list(dict.fromkeys(map(float, values)))


def open_circuit(s: Diagram, flux: Value) -> None:
    """No current flows, so the terminal voltage is the d axis's flux."""
    s.Id = s.Iq = s.Vd = 0.0
    s.V = s.Vq = flux


class Connection:
    """A machine on the grid. `voltage` and `current` are estimates of its d + jq phasors at rest."""

    def __init__(self, point: OperatingPoint, frequency: float, xq: float) -> None:
        self._point, self._frequency = point, frequency
        current = complex(point.power, -point.reactive_power) / point.voltage
        to_rotor = cmath.rect(1, math.pi / 2 - cmath.phase(point.voltage + 1j * xq * current))
        self.voltage, self.current = point.voltage * to_rotor, current * to_rotor
        self._bus = self.voltage - complex(point.resistance, point.grid_reactance) * self.current

    def draw(self, s: Diagram, ed: Value, eq: Value, xd: float, xq: float, h: float, d: float) -> None:
        """Join a stator with ``Vd = ed + xq Iq`` and ``Vq = eq - xd Id`` to the line, and add the rotor."""
        r, x, bus = self._point.resistance, self._point.grid_reactance, abs(self._bus)
        s.angle = angle = Variable(math.pi / 2 - cmath.phase(self._bus))
        s.speed = speed = Variable()
        across_d, across_q = ed - bus * sine(angle), eq - bus * cosine(angle)
        determinant = r**2 + (x + xd) * (x + xq)
        s.Id = (r * across_d + (x + xq) * across_q) / determinant
        s.Iq = (r * across_q - (x + xd) * across_d) / determinant
        s.Vd, s.Vq = ed + xq * s.Iq, eq - xd * s.Id
        s.V, s.power = root(s.Vd**2 + s.Vq**2), s.Vd * s.Id + s.Vq * s.Iq
        s.accelerating_power = self._point.power - s.power
        state(angle, 1, 2 * math.pi * self._frequency * speed)
        state(speed, 2 * h, s.accelerating_power - d * speed)
