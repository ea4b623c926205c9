"""Positions, and the screen on which they lie."""

from ._points import Indices, as_points, group_rows, lengths, radius, runs
from ._screen import ORIGINS, Ruler, Screen, angle_between, directions
