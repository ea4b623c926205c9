"""Beams, columns, a truss and a vessel. Most limits are divided through, to be of order one."""

from dataclasses import replace
from math import pi, sqrt

import numpy as np

from wildtune._support import Array

from .._design import Design

_LOAD, _OVERHANG, _YOUNG, _SHEAR_MODULUS = 6000, 14, 30e6, 12e6  # of the welded beam


def welded_beam() -> Design:
    """The cost of a bar welded to a wall, in the version with seven constraints (inches, lb, psi)."""

    def cost(weld: Array, length: Array, height: Array, thickness: Array) -> Array:
        return 1.10471 * weld**2 * length + 0.04811 * height * thickness * (_OVERHANG + length)

    def limits(weld: Array, length: Array, height: Array, thickness: Array) -> list[Array]:
        bending = 6 * _LOAD * _OVERHANG / (thickness * height**2)
        deflection = 4 * _LOAD * _OVERHANG**3 / (_YOUNG * height**3 * thickness)
        return [
            _weld_shear(weld, length, height, length**2 / 12) / 13600 - 1,
            bending / 30000 - 1,
            weld - thickness,
            (0.10471 * weld**2 + 0.04811 * height * thickness * (_OVERHANG + length)) / 5 - 1,
            0.125 - weld,
            deflection / 0.25 - 1,
            1 - _buckling_load(height, thickness, 6) / _LOAD,
        ]

    return Design({"h": (0.1, 2), "l": (0.1, 10), "t": (0.1, 10), "b": (0.1, 2)}, cost, 1.724852309, limits)


def welded_beam_of_cec2020() -> Design:
    """The same bar under five constraints, with other formulas for its shear, deflection and buckling."""

    def limits(weld: Array, length: Array, height: Array, thickness: Array) -> list[Array]:
        bending = 6 * _LOAD * _OVERHANG / (thickness * height**2)
        return [
            _weld_shear(weld, length, height, length**2 / 4) - 13600,
            bending - 30000,
            weld - thickness,
            bending * _OVERHANG**2 / _YOUNG - 0.25,
            _LOAD - _buckling_load(height, thickness, sqrt(30)),
        ]

    beam = welded_beam()
    return Design({**beam.bounds, "h": (0.125, 2)}, beam.cost, 1.670217726, limits)


def _weld_shear(weld: Array, length: Array, height: Array, gyration_squared: Array) -> Array:
    arm_squared = ((weld + height) / 2) ** 2
    radius = np.sqrt(length**2 / 4 + arm_squared)
    polar_moment = 2 * sqrt(2) * weld * length * (gyration_squared + arm_squared)
    direct = _LOAD / (sqrt(2) * weld * length)
    torsion = _LOAD * (_OVERHANG + length / 2) * radius / polar_moment
    return np.sqrt(direct**2 + direct * torsion * length / radius + torsion**2)


def _buckling_load(height: Array, thickness: Array, divisor: float) -> Array:
    relief = 1 - height / (2 * _OVERHANG) * sqrt(_YOUNG / (4 * _SHEAR_MODULUS))
    return 4.013 * _YOUNG * height * thickness**3 / divisor / _OVERHANG**2 * relief


def pressure_vessel_continuous() -> Design:
    """The cost of a cylinder with hemispherical heads, from plate of any thickness (inches)."""

    def cost(shell: Array, head: Array, radius: Array, length: Array) -> Array:
        material = 0.6224 * shell * radius * length + 1.7781 * head * radius**2
        return material + shell**2 * (3.1661 * length + 19.84 * radius)

    def limits(shell: Array, head: Array, radius: Array, length: Array) -> list[Array]:
        volume = pi * radius**2 * length + 4 / 3 * pi * radius**3
        return [0.0193 * radius - shell, 0.00954 * radius - head, 1 - volume / 1296000, length / 240 - 1]

    plate, size = (0.0625, 6.1875), (10, 200)
    return Design({"Ts": plate, "Th": plate, "R": size, "L": size}, cost, 5885.332774, limits)


def pressure_vessel() -> Design:
    """The same vessel, from plate that comes in sixteenths of an inch."""
    return replace(pressure_vessel_continuous(), steps={"Ts": 0.0625, "Th": 0.0625}, best_known=6059.714335)


def three_bar_truss() -> Design:
    """The volume of a symmetric truss, from the areas of its outer and middle bars."""
    length, load, allowed_stress = 100, 2, 2

    def cost(outer: Array, middle: Array) -> Array:
        return (2 * sqrt(2) * outer + middle) * length

    def limits(outer: Array, middle: Array) -> list[Array]:
        stiffness = sqrt(2) * outer**2 + 2 * outer * middle
        return [
            load * (sqrt(2) * outer + middle) / stiffness - allowed_stress,
            load * middle / stiffness - allowed_stress,
            load / (outer + sqrt(2) * middle) - allowed_stress,
        ]

    return Design({"A1": (0, 1), "A2": (0, 1)}, cost, 263.8958434, limits)


def cantilever_beam() -> Design:
    """The weight of five hollow square segments, with a limit on the tip's deflection."""
    compliances = np.array([61, 37, 19, 7, 1])

    def cost(*widths: Array) -> Array:
        return 0.0624 * np.sum(widths, axis=0)

    def limits(*widths: Array) -> list[Array]:
        return [np.sum(compliances[:, None] / np.array(widths) ** 3, axis=0) - 1]

    return Design({f"x{segment}": (0.01, 100) for segment in range(1, 6)}, cost, 1.339956361, limits)


def tubular_column() -> Design:
    """The cost of a tube that neither yields nor buckles (cm, kgf)."""
    load, yield_stress, young, length = 2500, 500, 0.85e6, 250

    def cost(diameter: Array, wall: Array) -> Array:
        return 9.82 * diameter * wall + 2 * diameter

    def limits(diameter: Array, wall: Array) -> list[Array]:
        return [
            load / (pi * diameter * wall * yield_stress) - 1,
            8 * load * length**2 / (pi**3 * young * diameter * wall * (diameter**2 + wall**2)) - 1,
        ]

    return Design({"d": (2, 14), "t": (0.2, 0.8)}, cost, 26.53132788, limits)
