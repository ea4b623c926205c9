"""The screen's geometry, which turns positions into pixels and into visual angles."""

import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wildtune._support import Array, InputError, check_choice, check_number
from wildtune.datasets import present

from ._points import lengths

ORIGINS = ("corner", "center")


@dataclass(frozen=True, kw_only=True)
class Screen:
    """A flat screen, viewed from straight in front of its centre.

    Parameters
    ----------
    pixels : (width, height), optional
        The resolution.
    mm : (width, height), optional
        The size of the picture in millimetres.
    distance_mm : float, optional
        From the eye to the screen, in millimetres.
    origin : {"corner", "center"}, optional
        Where the position (0, 0) lies. By default it is told from the targets.

    Examples
    --------
    >>> screen = Screen(pixels=(1920, 1080), mm=(528, 297), distance_mm=650)
    """

    pixels: tuple[float, float] | None = None
    mm: tuple[float, float] | None = None
    distance_mm: float | None = None
    origin: str | None = None

    def __post_init__(self) -> None:
        for name in ("pixels", "mm"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, _size(name, getattr(self, name)))
        if (self.mm is None) != (self.distance_mm is None):
            raise InputError("degrees need both the screen's size in mm and its distance in mm")
        if self.distance_mm is not None:
            check_number("the screen's distance in mm", self.distance_mm, 10, 1e6)
        if self.mm and self.distance_mm and not 0.2 < self.distance_mm / self.mm[0] < 10:
            geometry = f"a screen {self.mm[0]:g} mm wide at {self.distance_mm:g} mm"
            warnings.warn(f"{geometry} is unusual; are both in millimetres?", stacklevel=3)
        if self.origin is not None:
            check_choice("origin", self.origin, ORIGINS)


@dataclass(frozen=True)
class Ruler:
    """Measures positions that are in `units`, in whichever other units the `screen` allows."""

    units: str
    screen: Screen

    @classmethod
    def settle(cls, units: str, screen: Screen | None, points: Array) -> "Ruler":
        """Check that the geometry is whole, and tell the origin from `points` if it is not given."""
        if screen is not None and not isinstance(screen, Screen):
            raise InputError(f"screen must be a gaze.Screen, not {screen!r:.80}")
        screen = screen or Screen()
        if screen.mm is None or units == "degrees":
            return cls(units, screen)
        if units == "pixels" and screen.pixels is None:
            raise InputError("degrees need the screen's resolution too; give it with --screen-px")
        origin = screen.origin or _likely_origin(points[present(points)] / cls(units, screen)._extent, units)
        return cls(units, replace(screen, origin=origin))

    @property
    def scales(self) -> list[str]:
        """The units to report in: pixels or else the recording's own, and then degrees if known."""
        first = "pixels" if self.screen.pixels and self._extent is not None else self.units
        return [first, "degrees"] if self.screen.mm and first != "degrees" else [first]

    def convert(self, points: Array, units: str) -> Array:
        """Positions in other units. Degrees are Fick's angles: azimuth and elevation."""
        if units == self.units:
            return points
        if units not in self.scales:
            raise InputError(f"{self.units} cannot be turned into {units} without the screen's geometry")
        fractions = points / self._extent
        if units == "pixels":
            return fractions * self.screen.pixels
        x, y = ((fractions - 0.5 * (self.screen.origin == "corner")) * self.screen.mm).T
        depth = np.full_like(x, self.screen.distance_mm)
        return np.degrees(np.column_stack([np.arctan2(x, depth), np.arctan2(y, np.hypot(depth, x))]))

    def distances(self, points: Array, others: Array, units: str) -> Array:
        """How far each point is from its fellow."""
        points, others = self.convert(points, units), self.convert(others, units)
        if units == "degrees":
            return angle_between(directions(points), directions(others))
        return lengths(points - others)

    @property
    def _extent(self) -> Any:
        """The screen's width and height in the recording's units, if they are known."""
        return {"pixels": self.screen.pixels, "mm": self.screen.mm, "fractions": (1, 1)}.get(self.units)


def directions(angles: Array) -> Array:
    """Unit vectors from rows of azimuth and elevation in degrees."""
    azimuth, elevation = np.radians(angles).T
    level = np.cos(elevation)
    return np.stack([level * np.sin(azimuth), np.sin(elevation), level * np.cos(azimuth)], axis=-1)


def angle_between(first: Array, second: Array) -> Array:
    """In degrees, for vectors of any length."""
    sine = np.linalg.norm(np.cross(first, second), axis=-1)
    return np.degrees(np.arctan2(sine, (first * second).sum(axis=-1)))


def _size(name: str, size: Any) -> tuple[float, float]:
    try:
        width, height = size
    except (TypeError, ValueError):
        raise InputError(f"the screen's {name} must be a width and a height, not {size!r:.80}") from None
    for side in (width, height):
        check_number(f"the screen's size in {name}", side, 1, 1e6)
    return float(width), float(height)


def _likely_origin(fractions: Array, units: str) -> str:
    """The centre, if positions surround zero rather than the middle of the screen."""
    if not (fractions <= 0).any() or np.median(fractions, axis=0).mean() > 0.25:
        return "corner"
    if units == "fractions":  # they might run to 0.5, to 1, or to half the aspect ratio
        raise InputError("these fractions surround zero; if they run from -0.5 to 0.5, use --origin center")
    return "center"
