"""A spring, gears, a brake and a pulley. Most limits are divided through, to be of order one."""

from math import pi

import numpy as np

from wildtune._support import Array

from .._design import Design


def spring() -> Design:
    """The weight of a coil spring: limits on deflection, shear, surge and outer diameter (inches)."""

    def cost(wire: Array, coil: Array, turns: Array) -> Array:
        return (turns + 2) * coil * wire**2

    def limits(wire: Array, coil: Array, turns: Array) -> list[Array]:
        return [
            1 - coil**3 * turns / (71785 * wire**4),
            (4 * coil**2 - wire * coil) / (12566 * wire**3 * (coil - wire)) + 1 / (5108 * wire**2) - 1,
            1 - 140.45 * wire / (coil**2 * turns),
            (wire + coil) / 1.5 - 1,
        ]

    return Design({"d": (0.05, 2), "D": (0.25, 1.3), "N": (2, 15)}, cost, 0.01266523279, limits)


def speed_reducer(shaft_weight: float = 7.4777, torque_squared: float = 16.9e6) -> Design:
    """The weight of Golinski's gearbox, whose shafts have lengths l1, l2 and diameters d1, d2.

    The parameters are the two constants on which sources differ.
    """

    def cost(face: Array, module: Array, teeth: Array, l1: Array, l2: Array, d1: Array, d2: Array) -> Array:
        gears = 0.7854 * face * module**2 * (3.3333 * teeth**2 + 14.9334 * teeth - 43.0934)
        bores = 1.508 * face * (d1**2 + d2**2)
        return gears - bores + shaft_weight * (d1**3 + d2**3) + 0.7854 * (l1 * d1**2 + l2 * d2**2)

    def limits(
        face: Array, module: Array, teeth: Array, l1: Array, l2: Array, d1: Array, d2: Array
    ) -> list[Array]:
        pitch = module * teeth
        return [
            27 / (face * module * pitch) - 1,
            397.5 / (face * pitch**2) - 1,
            1.93 * l1**3 / (pitch * d1**4) - 1,
            1.93 * l2**3 / (pitch * d2**4) - 1,
            np.sqrt((745 * l1 / pitch) ** 2 + torque_squared) / (110 * d1**3) - 1,
            np.sqrt((745 * l2 / pitch) ** 2 + 157.5e6) / (85 * d2**3) - 1,
            pitch / 40 - 1,
            5 * module / face - 1,
            face / (12 * module) - 1,
            (1.5 * d1 + 1.9) / l1 - 1,
            (1.1 * d2 + 1.9) / l2 - 1,
        ]

    bounds = {
        "b": (2.6, 3.6),
        "m": (0.7, 0.8),
        "z": (17, 28),
        "l1": (7.3, 8.3),
        "l2": (7.3, 8.3),
        "d1": (2.9, 3.9),
        "d2": (5, 5.5),
    }
    return Design(bounds, cost, 2994.471066, limits, steps={"z": 1})


def gear_train() -> Design:
    """The squared error in the ratio of a compound train, from its four tooth counts."""

    def cost(n1: Array, n2: Array, n3: Array, n4: Array) -> Array:
        return (1 / 6.931 - n1 * n2 / (n3 * n4)) ** 2

    gears = ["n1", "n2", "n3", "n4"]
    return Design(dict.fromkeys(gears, (12, 60)), cost, 2.700857149e-12, steps=dict.fromkeys(gears, 1))


def clutch_brake() -> Design:
    """The mass of a multiple disc brake, after problem RC21 of CEC 2020 in consistent units (mm, N, kg)."""
    density, friction, spin = 7.8e-6, 0.6, pi * 250 / 30
    inertia, static_torque, drag_torque = 55, 40, 3

    def cost(inner: Array, outer: Array, thickness: Array, force: Array, surfaces: Array) -> Array:
        return pi * (outer**2 - inner**2) * thickness * (surfaces + 1) * density

    def limits(inner: Array, outer: Array, thickness: Array, force: Array, surfaces: Array) -> list[Array]:
        radius = 2 / 3 * (outer**3 - inner**3) / (outer**2 - inner**2) / 1000
        pressure = force / (pi * (outer**2 - inner**2))
        speed = spin * radius
        torque = friction * force * surfaces * radius
        stopping_time = inertia * spin / (torque + drag_torque)
        return [
            1 - (outer - inner) / 20,
            (surfaces + 1) * (thickness + 0.5) / 30 - 1,
            pressure - 1,
            pressure * speed / 10 - 1,
            speed / 10 - 1,
            stopping_time / 15 - 1,
            1 - torque / (1.5 * static_torque),
            -stopping_time,
        ]

    bounds = {"ri": (60, 80), "ro": (90, 110), "t": (1, 3), "F": (0, 1000), "Z": (2, 9)}
    return Design(bounds, cost, 0.2352424579, limits, steps={"Z": 1})


def step_cone_pulley() -> Design:
    """The mass of a pulley with four steps and one belt, problem RC23 of CEC 2020 (mm, kg).

    The best known value has the belt lengths exactly equal. Within the solver's tolerance of 1e-6
    on each equality, a design can be about 0.0013% lighter.
    """
    density, distance, friction, belt_tension, least_power = 7200, 3, 0.35, 1.75e6 * 0.008, 0.75 * 745.6998
    speeds = np.array([[750], [450], [250], [150]])
    ratios = speeds / 350

    def in_metres(sizes: tuple[Array, ...]) -> tuple[Array, Array]:
        metres = np.array(sizes) / 1000
        return metres[:4], metres[4]

    def cost(*sizes: Array) -> Array:
        diameters, width = in_metres(sizes)
        return density * width * pi / 4 * np.sum(diameters**2 * (1 + ratios**2), axis=0)

    def limits(*sizes: Array) -> list[Array]:
        diameters, width = in_metres(sizes)
        grip = np.exp(friction * (pi - 2 * np.arcsin((ratios - 1) * diameters / (2 * distance))))
        power = belt_tension * width * (1 - 1 / grip) * pi * diameters * speeds / 60
        return [*(2 - grip), *(1 - power / least_power)]

    def belt_mismatch(*sizes: Array) -> list[Array]:
        diameters, _ = in_metres(sizes)
        slant = ((ratios - 1) * diameters) ** 2 / (4 * distance)
        belts = pi * diameters / 2 * (1 + ratios) + slant + 2 * distance
        return list(belts[0] - belts[1:])

    bounds = {"d1": (0, 60), "d2": (0, 60), "d3": (0, 90), "d4": (0, 90), "w": (0, 90)}
    return Design(bounds, cost, 16.09027349, limits, belt_mismatch)
