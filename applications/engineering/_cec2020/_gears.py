"""Two gearboxes, whose variables are all integers: teeth, and the numbers of standard sizes."""

from math import cos, pi, radians, sin
from typing import NamedTuple

import numpy as np

from wildtune._support import Array

from .._design import Design, numbered, pick, total, within

_IMPOSSIBLE = 1e6  # the violation that the competition gave to a geometry that does not exist

_PLANETS = (3, 4, 5)
_MODULES = (1.75, 2, 2.25, 2.5, 2.75, 3)

_FACES = (3.175, 5.715, 8.255, 12.7)
_POSITIONS = (12.7, 25.4, 38.1, 50.8, 63.5, 76.2, 88.9, 101.6, 114.3)
_PRESSURE_ANGLE = radians(20)
_INPUT_SPEED = 5000


def rc22() -> Design:
    """The error in a planetary transmission's three ratios: six gears' teeth, the planets and two modules."""

    def cost(x: Array) -> Array:
        n1, n2, n3, n4, _, n6 = x[1:7]
        first, second = n6 / n4, n6 * (n1 * n3 + n2 * n4) / (n1 * n3 * (n6 - n4))
        reverse = -n2 * n6 / (n1 * n3)
        return np.max([first - 3.11, second - 1.84, reverse + 3.11], axis=0)

    def limits(x: Array) -> list[Array]:
        n1, n2, n3, n4, n5, n6 = x[1:7]
        half_angle, m1, m3 = pi / pick(_PLANETS, x[7]), pick(_MODULES, x[8]), pick(_MODULES, x[9])
        orbit2, orbit3, orbit5 = n1 + n2, n6 - n3, n4 + n5  # the circles of the planets' centres, in teeth
        squares, product = orbit3**2 + orbit5**2, 2 * orbit3 * orbit5
        meshing_angle = np.arccos((squares - (n3 + n5) ** 2) / product)
        overlap = (n3 + n5 + 2.5) ** 2 - (squares - product * np.cos(2 * half_angle - meshing_angle))
        return [
            m3 * (n6 + 2.5) - 220,
            m1 * (orbit2 + n2 + 2) - 220,
            m3 * (orbit5 + n5 + 2) - 220,
            abs(m1 * orbit2 - m3 * orbit3) - m1 - m3,
            n2 + 2.5 - orbit2 * np.sin(half_angle),
            n3 + 2.5 - orbit3 * np.sin(half_angle),
            n5 + 2.5 - orbit5 * np.sin(half_angle),
            np.nan_to_num(overlap, nan=_IMPOSSIBLE),
            n4 + 2 * n3 + 5 - n6,
            n4 + 2 * n5 + 5 - n6,
        ]

    def assembly(x: Array) -> list[Array]:
        return [np.fmod(x[6] - x[4], pick(_PLANETS, x[7]))]

    bounds = [(17, 96), (14, 54), (14, 51), (17, 46), (14, 51), (48, 124), (1, 3), (1, 6), (1, 6)]
    return numbered(bounds, cost, 0.5257687075, limits, assembly, integers=range(1, 10))


class _Stages(NamedTuple):
    """A row for each of the four stages."""

    pinion: Array
    gear: Array
    face: Array
    shafts: Array
    """The x and y of the input shaft and of each gear's, shape (2, 5, n)."""
    distance: Array
    """Between a stage's centres. The competition measures each from the input shaft."""

    @classmethod
    def of(cls, x: Array) -> "_Stages":
        shafts = pick(_POSITIONS, x[13:23]).reshape(2, 5, -1)
        distance = np.hypot(*(shafts[:, 1:] - shafts[:, :1]))
        return cls(x[1:9:2], x[2:9:2], pick(_FACES, x[9:13]), shafts, distance)


def rc26() -> Design:
    """The volume of a four-stage gearbox: its teeth, face widths, and the positions of its shafts (mm)."""

    def cost(x: Array) -> Array:
        pinion, gear, face, _, distance = _Stages.of(x)
        return pi / 1000 * total(face * distance**2 * (pinion**2 + gear**2) / (pinion + gear) ** 2)

    def limits(x: Array) -> list[Array]:
        stages = _Stages.of(x)
        speed = _INPUT_SPEED * stages.pinion.prod(axis=0) / stages.gear.prod(axis=0)
        rows = [*_strength(stages), *_fit(stages), *_pitch(stages), np.array(within((245, speed, 255)))]
        return list(np.nan_to_num(np.concatenate(rows), posinf=_IMPOSSIBLE))

    bounds = [(7, 76)] * 8 + [(1, 4)] * 4 + [(1, 9)] * 10
    return numbered(bounds, cost, 35.35923197, limits, integers=range(1, 23))


def _strength(stages: _Stages) -> list[Array]:
    """Limits on the teeth's bending and contact stresses, and on the contact ratio."""
    pinion, gear, face, _, distance = stages
    teeth, sine, cosine = pinion + gear, sin(_PRESSURE_ANGLE), cos(_PRESSURE_ANGLE)
    service = 55.9 * 1.5 * 1.6  # the power, with factors for overload and mounting
    slowing = np.cumprod([np.ones_like(gear[0]), *(gear / pinion)[:3]], axis=0)
    dynamic = 366000 * slowing / (pi * _INPUT_SPEED) + 2 * distance * pinion / teeth
    bending = dynamic * teeth**2 / (4 * face * distance**2 * pinion)
    path = total(n * np.sqrt(sine**2 / 4 + 1 / n + 1 / n**2) - n * sine / 2 for n in (pinion, gear))
    return [
        bending - 2090 * 0.2 / (0.0167 * service),
        bending * teeth / (gear * pinion) - (3290 / 464) ** 2 * sine * cosine / (0.0334 * service),
        1.4 * pi * cosine - path,
    ]


def _fit(stages: _Stages) -> list[Array]:
    """Each wheel is at least 25.4 mm across, and stays inside a square case of 127 mm."""
    pinion, gear, _, shafts, distance = stages
    per_tooth = distance / (pinion + gear)
    rows = [25.4 - 2 * per_tooth * pinion, 25.4 - 2 * per_tooth * gear]
    # The competition puts the later pinions on their own stages' gear shafts.
    for teeth, centres in ((pinion, shafts[:, [0, 2, 3, 4]]), (gear, shafts[:, 1:])):
        tip = (teeth + 2) * per_tooth
        for along in centres:
            rows += [along + tip - 127, tip - along]
    return rows


def _pitch(stages: _Stages) -> list[Array]:
    """Each face width allows a range of teeth for each mm between the centres."""
    pinion, gear, face, _, distance = stages
    # Positive for the stages that have one face width, and zero for the rest.
    has_face = [abs(np.prod([face - other for other in _FACES if other != own], axis=0)) for own in _FACES]
    teeth = [pinion + gear] * 4
    too_few = [least * distance - teeth[0] for least in (0.945, 0.646, 0.504, 0)]
    teeth[2] = pinion[[0, 1, 1, 2]] + gear  # the competition counts the previous pinion in g79 and g80
    too_many = [n - most * distance for n, most in zip(teeth, (1.812, 0.945, 0.646, 0.504), strict=True)]
    return [excess * chosen for excess, chosen in zip(too_few + too_many, has_face * 2, strict=True)]
