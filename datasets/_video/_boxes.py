"""Files of boxes, one ``x, y, w, h`` a frame. Files count pixels from 1, and arrays from 0."""

import csv
import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from wildtune._support import Array, FilePath, InputError, Mask, write_text

from .._text import parse_number, read_lines

MAX_BOXES = 2_000_000
MAX_COORDINATE = 1e9
FILE_ORIGIN = np.array([1.0, 1.0, 0.0, 0.0])

_COLUMNS = ({"x", "left", "xmin", "x1"}, {"y", "top", "ymin", "y1"}, {"w", "width"}, {"h", "height"})
_CORNERS = {"x2", "xmax", "right"}
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|NAME\?|[A-Z/0]{3,8}!)")
_MAYBE_THOUSANDS = re.compile(r"-?[1-9],\d{3}")


def read_boxes(path: FilePath) -> Array:
    """Read ground truth or any tracker's results.

    Numbers may be parted by commas, semicolons, tabs or spaces. Blank rows and titles are passed over,
    and a header that names ``x``, ``y``, ``w`` and ``h`` picks those columns.

    Returns
    -------
    ndarray
        An ``(x, y, w, h)`` row for each frame, counted from 0: one less than the file's x and y.
    """
    boxes: list[list[float]] = []
    columns, width = [0, 1, 2, 3], 4
    commas: dict[bool, tuple[str, int]] = {}  # the first number with a comma that is, or is not, ambiguous
    for line, text in enumerate(read_lines(path), 1):
        cells = _split(text, width)
        if error := _SPREADSHEET_ERROR.search(text):
            raise InputError(f"{error[0]} is a spreadsheet's error, not a number", path, line)
        if not cells or text.lstrip().startswith("#"):
            continue
        if not boxes and _is_heading(cells):
            if named := _named_columns(cells, path, line):
                columns, width = named, len(cells)
            continue
        if len(cells) != width:
            raise InputError(f"expected {width} values (x, y, w, h), but found {len(cells)}", path, line)
        boxes.append([_number(cells[column], path, line) for column in columns])
        for cell in (cells[column] for column in columns if "," in cells[column]):
            commas.setdefault(bool(_MAYBE_THOUSANDS.fullmatch(cell)), (cell, line))
        if len(boxes) > MAX_BOXES:
            raise InputError(f"more than the limit of {MAX_BOXES:,} boxes", path, line)
    if not boxes:
        raise InputError("there are no boxes here; expected x, y, w, h on each line", path)
    if list(commas) == [True]:
        cell, line = commas[True]
        raise InputError(
            f"the comma in {cell} may mark decimals or thousands; use a point or none", path, line
        )
    return np.array(boxes) - FILE_ORIGIN


def parse_box(text: str) -> Array | None:
    """The box in a line such as a file has, counted from 0; None unless it is four numbers."""
    numbers = [parse_number(cell) for cell in _split(text, 4)]
    return np.array(numbers) - FILE_ORIGIN if len(numbers) == 4 and None not in numbers else None


def write_boxes(path: FilePath, boxes: ArrayLike) -> None:
    """Write ``(x, y, w, h)`` rows counted from 0 as an OTB result file, which counts from 1."""
    write_text(path, "".join(f"{row}\n" for row in _rows(boxes)))


def write_box_table(path: FilePath, boxes: Array, confidence: Array, found: Mask) -> None:
    """Write a CSV table of frames, boxes and confidence. Frames and pixels count from 1."""
    rows = enumerate(zip(_rows(boxes), confidence, found, strict=True), 1)
    lines = (f"{frame},{box},{trust:.3f},{seen:d}\n" for frame, (box, trust, seen) in rows)
    write_text(path, "frame,x,y,w,h,confidence,found\n" + "".join(lines))


def as_boxes(name: str, boxes: ArrayLike) -> Array:
    """Refuse anything but rows of four numbers."""
    try:
        array = np.array(boxes, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be rows of four numbers: x, y, w, h") from None
    if array.ndim != 2 or array.shape[1] != 4 or not len(array):
        raise InputError(f"{name} must be rows of four numbers (x, y, w, h), not of shape {array.shape}")
    return array


def _rows(boxes: ArrayLike) -> Iterable[str]:
    return (",".join(f"{value:.3f}" for value in box) for box in as_boxes("boxes", boxes) + FILE_ORIGIN)


def _split(text: str, width: int) -> list[str]:
    """A line's cells. A comma parts them, unless something else already gives `width` of them."""
    text = text.strip().strip("[]()")
    if ";" in text:
        cells = text.split(";")
    elif '"' in text and "\t" not in text and len(text) < csv.field_size_limit():
        cells = next(csv.reader([text], skipinitialspace=True))
    else:
        cells = text.split("\t")
        if len(cells) != width:
            cells = text.split()
        if len(cells) != width or any(cell.strip(",") != cell for cell in cells):
            cells = re.split(r"\s?,\s?|\s", " ".join(text.split()))
    cells = [cell.strip().strip("\"'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_heading(cells: list[str]) -> bool:
    """Whether a line is words, and not a box with a slip in it."""
    numbers = sum(parse_number(cell) is not None for cell in cells)
    return numbers < len(cells) and (numbers < 3 or 2 * numbers <= len(cells))


def _named_columns(cells: list[str], path: FilePath, line: int) -> list[int] | None:
    names = [re.sub(r"[\W_]|\(.*\)", "", cell[:100].lower()) for cell in cells]
    found = [next((index for index, name in enumerate(names) if name in known), -1) for known in _COLUMNS]
    if found[0] >= 0 and found[2] < 0 and _CORNERS.intersection(names):
        raise InputError("these are corners; boxes must be x, y, width, height", path, line)
    return found if min(found) >= 0 else None


def _number(cell: str, path: FilePath, line: int) -> float:
    number = parse_number(cell)
    if number is None:
        raise InputError(f"{cell!r:.40} is not a number", path, line)
    if abs(number) > MAX_COORDINATE:
        raise InputError(f"{cell:.40} is too large for a position or a size in pixels", path, line)
    return number
