"""The ways in which a file's columns can state a box, and the headers that name them."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wildtune._support import Array, FilePath, InputError

_UNIT = re.compile(r"[(\[](.*)[)\]]")
_PIXELS = {"", "px", "pix", "pixel", "pixels"}
_AFFIXES = re.compile(r"^(bbox|box|bb|rect|roi|gt)|(px|pixels?)$")
_FRAME = re.compile(r"frame(s|no|nr|num|number|id|idx|index)?")


def _from_corner_and_size(numbers: Array, path: FilePath) -> Array:
    return numbers[:, :4]


def _from_centre_and_size(numbers: Array, path: FilePath) -> Array:
    return np.hstack([numbers[:, :2] - numbers[:, 2:4] / 2, numbers[:, 2:4]])


def _from_two_corners(numbers: Array, path: FilePath) -> Array:
    first, second = numbers[:, :2], numbers[:, 2:4]
    return np.hstack([np.minimum(first, second), abs(second - first)])


def _from_four_corners(numbers: Array, path: FilePath) -> Array:
    """The enclosing box. Eight numbers of some other meaning seldom go round a convex shape."""
    corners = numbers[:, :8].reshape(-1, 4, 2)
    sides = np.diff(corners, axis=1, append=corners[:, :1]) @ [1, 1j]
    turns = np.sign((sides.conj() * np.roll(sides, -1, axis=1)).imag).sum(axis=1)
    if (abs(turns) == 4).sum() < 0.9 * (abs(sides).sum(axis=1) > 0).sum():
        raise InputError("expected x, y, w, h, but found 8 values that are not a box's four corners", path)
    return np.hstack([corners.min(axis=1), np.ptp(corners, axis=1)])


class Columns(NamedTuple):
    """Which of a row's `width` cells state its box and its frame, and how."""

    width: int
    box: tuple[int, ...]
    convert: Callable[[Array, FilePath], Array]
    frame: int | None = None

    @property
    def used(self) -> tuple[int, ...]:
        return self.box if self.frame is None else (*self.box, self.frame)

    def to_boxes(self, numbers: Array, path: FilePath) -> Array:
        """Rows of the `used` cells as ``(x, y, w, h)``."""
        sizes = (boxes := self.convert(numbers, path))[:, 2:]
        if (sizes > 0).any() and not (sizes >= 1).any() and not (boxes > 1).any():
            raise InputError("these boxes seem to be shares of the frame; give them in pixels", path)
        return boxes


PLAIN = Columns(4, tuple(range(4)), _from_corner_and_size)
CORNERS = Columns(8, tuple(range(8)), _from_four_corners)

_LEFT, _TOP = "x|left|xmin|minx|xtl|tlx|topleftx", "y|top|ymin|miny|ytl|tly|toplefty"
_RIGHT, _BOTTOM = "right|xmax|maxx|xbr|brx|bottomrightx", "bottom|ymax|maxy|ybr|bry|bottomrighty"
_CENTRE = "(c|center|centre|ctr|mid)"
_SIZE = "w|width", "h|height"
_FORMS = (  # the first that a header has all the names of
    (("x1", "y1", "x2", "y2", "x3", "y3", "x4", "y4"), _from_four_corners),
    (("x0", "y0", "x1", "y1", "x2", "y2", "x3", "y3"), _from_four_corners),
    ((f"{_LEFT}|x0", f"{_TOP}|y0", *_SIZE), _from_corner_and_size),
    (("x1", "y1", *_SIZE), _from_corner_and_size),
    ((f"{_CENTRE}x|x{_CENTRE}", f"{_CENTRE}y|y{_CENTRE}", *_SIZE), _from_centre_and_size),
    (("x0", "y0", "x1", "y1"), _from_two_corners),
    ((f"{_LEFT}|x1", f"{_TOP}|y1", f"{_RIGHT}|x2", f"{_BOTTOM}|y2"), _from_two_corners),
)


def named_columns(cells: list[str], path: FilePath, line: int) -> Columns | None:
    """The columns that a header names, or None if these words do not name a box."""
    cells = [cell[:100].lower() for cell in cells if not _UNIT.fullmatch(cell)]  # a unit after a space
    names = [_AFFIXES.sub("", re.sub(r"[\W_]", "", _UNIT.sub("", cell))) for cell in cells]

    def find(pattern: str | re.Pattern[str]) -> int | None:
        return next((index for index, name in enumerate(names) if re.fullmatch(pattern, name)), None)

    for patterns, convert in _FORMS:
        box = tuple(index for index in map(find, patterns) if index is not None)
        if len(box) == len(patterns):
            for index in box:
                if (unit := _UNIT.search(cells[index])) and unit[1].strip() not in _PIXELS:
                    raise InputError(f"boxes must be in pixels, not in {unit[1]!r}", path, line)
            return Columns(len(cells), box, convert, find(_FRAME))
    return None
