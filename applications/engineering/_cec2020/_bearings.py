"""A hydrostatic thrust bearing and a ball bearing."""

from math import pi
from typing import NamedTuple

import numpy as np

from wildtune._support import Array

from .._design import Design, numbered

_OIL_DENSITY = 0.0307
_GUARD = 1e-5  # the competition's, against division by zero; it lowers the optimum by 0.6%


class _Film(NamedTuple):
    heating: Array
    friction_loss: Array
    thickness: Array
    pressure: Array


def _film(radius: Array, recess: Array, viscosity: Array, flow: Array) -> _Film:
    exponent = (10.04 - np.log10(np.log10(8.122e6 * viscosity + 0.8))) / 3.55
    heating = 2 * (10**exponent - 560)
    friction_loss = 9336 * flow * _OIL_DENSITY * 0.5 * heating
    spin = 2 * pi * 750 / 60
    thickness = spin**2 * pi * viscosity * (radius**4 - recess**4) / (2 * friction_loss) - _GUARD
    pressure = 6 * viscosity * flow / (pi * thickness**3) * np.log(radius / recess)
    return _Film(heating, friction_loss, thickness, pressure)


def rc25() -> Design:
    """The power that a thrust bearing loses to pumping and friction (inches, lb; the loss in ft lb/s)."""

    def cost(radius: Array, recess: Array, viscosity: Array, flow: Array) -> Array:
        film = _film(radius, recess, viscosity, flow)
        return (flow * film.pressure / 0.7 + film.friction_loss) / 12

    def limits(radius: Array, recess: Array, viscosity: Array, flow: Array) -> list[Array]:
        heating, _, thickness, pressure = _film(radius, recess, viscosity, flow)
        area = pi * (radius**2 - recess**2)
        load = pressure * area / (2 * (np.log(radius / recess) - _GUARD))
        return [
            101000 - load,
            pressure - 1000,
            heating - 50,
            0.001 - thickness,
            recess - radius,
            _OIL_DENSITY / (386.4 * pressure) * flow / (2 * pi * radius * thickness) - 0.001,
            load / (area + _GUARD) - 5000,
        ]

    return Design({"R": (1, 16), "R0": (1, 16), "mu": (1e-6, 16e-6), "Q": (1, 16)}, cost, 1616.119765, limits)


def rc28() -> Design:
    """A ball bearing's load rating (mm, N). Its designer would maximise it; the competition minimises it."""
    outer, bore, width = 160, 90, 30

    def rating(x: Array) -> Array:
        pitch, ball, balls, inner_groove, outer_groove = x[1:6]
        gamma = ball / pitch
        inner_fit, outer_fit = (2 * groove / (2 * groove - 1) for groove in (inner_groove, outer_groove))
        races = 1.04 * ((1 - gamma) / (1 + gamma)) ** 1.72 * (inner_fit / outer_fit) ** 0.41
        geometry = gamma**0.3 * (1 - gamma) ** 1.39 / (1 + gamma) ** (1 / 3)
        factor = 37.91 * (1 + races ** (10 / 3)) ** -0.3 * geometry * inner_fit**0.41
        return factor * balls ** (2 / 3) * np.where(ball <= 25.4, ball**1.8, 3.647 * ball**1.4)

    def limits(x: Array) -> list[Array]:
        pitch, ball, balls, inner_groove, outer_groove, least, most, ring, slack, share = x[1:]
        wall = (outer - bore - 2 * ball) / 4
        offset, far, near = (outer - bore) / 2 - 3 * wall, outer / 2 - wall - ball, bore / 2 + wall
        filling_angle = 2 * pi - 2 * np.arccos((offset**2 + far**2 - near**2) / (2 * offset * far))
        return [
            balls - 1 - filling_angle / (2 * np.arcsin(ball / pitch)),
            least * (outer - bore) - 2 * ball,
            2 * ball - most * (outer - bore),
            share * width - ball,
            (outer + bore) / 2 - pitch,
            pitch - (0.5 + slack) * (outer + bore),
            ring * ball - (outer - pitch - ball) / 2,
            0.515 - inner_groove,
            0.515 - outer_groove,
        ]

    sizes = [(125, 150), (10.5, 31.5), (4, 50), (0.515, 0.6), (0.515, 0.6)]
    margins = [(0.4, 0.5), (0.6, 0.7), (0.3, 0.4), (0.02, 0.1), (0.6, 0.85)]
    return numbered([*sizes, *margins], rating, 14614.13572, limits, integers=[3])
