"""The competition's forms of textbook designs, most of which the other suites have too."""

from dataclasses import replace
from math import pi

import numpy as np

from wildtune._support import Array

from .. import _cec2006, _classic
from .._design import Design, pick

# fmt: off
_WIRES = (  # the suite has 0.0105 for the gauge of 0.105; both are too thin to be feasible
    0.009, 0.0095, 0.0104, 0.0118, 0.0128, 0.0132, 0.014, 0.015, 0.0162, 0.0173, 0.018, 0.02, 0.023, 0.025,
    0.028, 0.032, 0.035, 0.041, 0.047, 0.054, 0.063, 0.072, 0.08, 0.092, 0.0105, 0.12, 0.135, 0.148,
    0.162, 0.177, 0.192, 0.207, 0.225, 0.244, 0.263, 0.283, 0.307, 0.331, 0.362, 0.394, 0.4375, 0.5,
)
# fmt: on


def rc15() -> Design:
    """The speed reducer, with two other constants and any number of teeth."""
    reducer = _classic.speed_reducer(shaft_weight=7.477, torque_squared=16.91e6)
    return replace(reducer, steps={}, best_known=2994.424466)


def rc17() -> Design:
    """The coil spring."""
    return _classic.spring()


def rc18() -> Design:
    """The vessel, whose plates are given in inches where the competition counts sixteenths."""
    return _classic.pressure_vessel()


def rc19() -> Design:
    """The welded beam, under five constraints."""
    return _classic.welded_beam_of_cec2020()


def rc20() -> Design:
    """The three-bar truss."""
    return _classic.three_bar_truss()


def rc21() -> Design:
    """The disc brake, with any number of surfaces, and limits that mix N mm with N m."""
    spin = pi * 250 / 30

    def limits(inner: Array, outer: Array, thickness: Array, force: Array, surfaces: Array) -> list[Array]:
        squares, cubes = outer**2 - inner**2, outer**3 - inner**3
        pressure = force / (pi * squares)
        speed = spin * 2 / 3 * cubes / (outer * inner) ** 2
        torque = 2 / 3 * 0.6 * force * surfaces * cubes / squares
        stopping_time = 55 * spin / (torque + 3)
        return [
            20 + inner - outer,
            (surfaces + 1) * (thickness + 0.5) - 30,
            pressure - 1,
            pressure * speed - 10,
            speed - 10,
            stopping_time - 15,
            1.5 * 40 - torque,
            -stopping_time,
        ]

    return replace(_classic.clutch_brake(), at_most_zero=limits, steps={})


def rc23() -> Design:
    """The pulley, which the competition's tolerance on its belt lengths makes 0.13% lighter."""
    return replace(_classic.step_cone_pulley(), best_known=16.06986872)


def rc30() -> Design:
    """The volume of a spring with a whole number of turns, from wire of a standard gauge (inches, lb)."""

    def cost(turns: Array, coil: Array, gauge: Array) -> Array:
        return pi**2 * coil * pick(_WIRES, gauge) ** 2 * (turns + 2) / 4

    def limits(turns: Array, coil: Array, gauge: Array) -> list[Array]:
        wire = pick(_WIRES, gauge)
        index = coil / wire
        wahl_factor = (4 * index - 1) / (4 * index - 4) + 0.615 / index
        rate = 11.5e6 * wire**4 / (8 * turns * coil**3)
        return [
            8000 * wahl_factor * coil / (pi * wire**3) - 189000,
            1000 / rate + 1.05 * (turns + 2) * wire - 14,
            0.2 - wire,
            coil - 3,
            3 - index,
            300 / rate - 6,
            np.zeros_like(wire),  # the free length less its own definition
            1.25 - 700 / rate,
        ]

    bounds = {"N": (1, 70), "D": (0.6, 3), "gauge": (1, len(_WIRES))}
    return Design(bounds, cost, 2.658559166, limits, steps={"N": 1, "gauge": 1})


def rc31() -> Design:
    """The gear train with any number of teeth, so that its ratio can be met exactly."""
    return replace(_classic.gear_train(), steps={}, best_known=0)


def rc32() -> Design:
    """Himmelblau's problem."""
    return _cec2006.g04()
