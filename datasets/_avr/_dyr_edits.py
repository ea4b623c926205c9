"""Changes to the text of a ``.dyr`` file, each as small as it can be."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from wildtune._support import InputError

from ._dyr_statements import LINE_END, Statement, Word

_REST_OF_LINE = re.compile(r"[^\r\n]*")
_COMMENT = "/ "  # every version of PSS/E knows this mark; ``@!`` came late


class Edit(NamedTuple):
    """Put `text` in the place of the characters from `start` to `end`."""

    start: int
    end: int
    text: str


def applied(text: str, edits: Iterable[Edit]) -> str:
    """Insertions at one place keep their order."""
    pieces, position = [], 0
    for edit in sorted(edits, key=lambda edit: (edit.start, edit.end)):
        pieces += [text[position : edit.start], edit.text]
        position = edit.end
    return "".join([*pieces, text[position:]])


def replacement(word: Word, value: float) -> Edit:
    return Edit(word.start, word.end, _written(value, whole=word.text.lstrip("+-").isdigit()))


def commenting_out(text: str, statement: Statement) -> Iterator[Edit]:
    start = statement.words[0].start
    for place in (start, *(end.end() for end in LINE_END.finditer(text, start, statement.end))):
        yield Edit(place, place, _COMMENT)


def additions(text: str, anchor: Statement, records: Sequence[tuple[str, Sequence[float]]]) -> Iterator[Edit]:
    """Close `anchor`, and put the `records` on lines of their own between it and whatever follows."""
    found = LINE_END.search(text, anchor.end) or LINE_END.search(text)
    line_end = found[0] if found else "\n"
    lines = "".join(line_end + _in_style(text, anchor, *record, line_end) for record in records)
    rest = _rest_of_line(text, anchor.end)
    if anchor.slash is None and records:
        yield Edit(anchor.end, anchor.end, " /")
    if anchor.slash is None and rest.strip(" \t,"):  # the next record starts on this very line
        yield Edit(anchor.end, anchor.end, lines + line_end)
    else:
        yield Edit(anchor.end + len(rest), anchor.end + len(rest), lines)


def _in_style(text: str, anchor: Statement, model: str, values: Sequence[float], line_end: str) -> str:
    """A record of the same unit as `anchor`, with its indents, its separators and its length of line."""
    bus, name, unit, *rest = anchor.words
    heading = text[bus.start : name.start] + f"'{model}'" + text[name.end : unit.end]
    gap = text[rest[0].end : rest[1].start] if len(rest) > 1 else " "
    comma = "," if "," in gap else ""
    separator = gap if gap in (",", "\t") else f"{comma} "
    numbers = [_written(value, whole=True) for value in values]
    runs_on = [word for word in rest if word.line > unit.line]
    if not runs_on:
        return _indent(text, bus) + separator.join([heading, *numbers]) + " /"
    width = max(4, sum(word.line == runs_on[0].line for word in runs_on))
    rows = [separator.join(numbers[first : first + width]) for first in range(0, len(numbers), width)]
    body = (comma + line_end + _indent(text, runs_on[0])).join(rows)
    return _indent(text, bus) + heading + separator + body + " /"


def _indent(text: str, word: Word) -> str:
    before = text[max(text.rfind(end, 0, word.start) for end in "\r\n") + 1 : word.start]
    return "" if before.strip(" \t") else before


def _rest_of_line(text: str, place: int) -> str:
    match = _REST_OF_LINE.match(text, place)
    return match[0] if match else ""


def _written(value: float, *, whole: bool) -> str:
    """The shortest text that reads back as `value`. A switch must stay a `whole` number, without a point."""
    if not math.isfinite(value):
        raise InputError(f"{value} cannot be written to a .dyr file")
    digits, mark, exponent = repr(float(value)).upper().partition("E")
    if mark:
        return f"{digits if '.' in digits else digits + '.0'}E{exponent}"
    return digits.removesuffix(".0") if whole else digits
