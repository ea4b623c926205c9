"""Results as tables: for a terminal, for a notebook and for a file."""

import csv
import math
from collections.abc import Mapping, Sequence
from html import escape
from typing import NamedTuple

from wildtune._support import FilePath, csv_text, table_html, table_text
from wildtune.datasets import delimiter_for, table_writer

from .._correction import Timeline, Timelines
from .._geometry import Ruler
from .._measures import HEADINGS, Limits, Measures, Verdict

_MOST_ROWS = 40  # of a correction's table; with more stages than this, each eye has one row


class Table(NamedTuple):
    """A table, and the sentences that follow it."""

    title: str
    header: list[str]
    rows: list[list[object]]
    remarks: Sequence[str] = ()

    def text(self) -> str:
        return "\n".join([table_text(self.header, self.rows, self.title).rstrip("\n"), *self.remarks])

    def html(self) -> str:
        remarks = "".join(f"<p>{escape(remark)}</p>" for remark in self.remarks)
        return table_html(self.header, self.rows, self.title) + remarks


def correction_table(timelines: Timelines, ruler: Ruler, by: str | None) -> Table:
    """The errors before and after, for each person, eye and stage."""
    eyes = [(name, eye, timeline) for name, own in timelines.items() for eye, timeline in own.items()]
    follows_time = any(timeline.follows_time for *_, timeline in eyes)
    in_stages = follows_time and sum(len(timeline.stages) for *_, timeline in eyes) <= _MOST_ROWS
    rows: list[list[object]] = []
    remarks = []
    for name, eye, timeline in eyes:
        for part in [Timeline([stage]) for stage in timeline.stages] if in_stages else [timeline]:
            errors = [part.error(ruler, units) for units in ruler.scales]
            start = part.stages[0].start
            when = [f"{start:,.1f}" if math.isfinite(start) else "-"] * in_stages
            rows.append([name] * bool(by) + [eye, *when, part.models, part.target_count])
            rows[-1] += [figure(size) for pair in errors for size in pair]
        before, after = timeline.error(ruler, ruler.units)
        whose = f"{name}, {eye}" if by else eye
        if timeline.models == "none":
            remarks.append(
                f"{whose}: no correction helps at targets left out, so this gaze is left as it is."
            )
        elif after > before:
            remarks.append(
                f"{whose}: the correction does not help at targets left out; raw gaze may serve better."
            )
    if follows_time:
        remarks.append(
            "The correction follows time, so recordings must be on the clock of these calibrations."
        )
    sizes = [f"{moment} ({units})" for units in ruler.scales for moment in ("before", "after")]
    header = [*([by] if by else []), "eye", *["time (s)"] * in_stages, "model", "targets", *sizes]
    return Table("Mean error at targets left out of the fit", header, rows, remarks)


def targets_table(measures: list[Measures], units: str) -> Table:
    """One person's quality at each target, and over all."""
    rows: list[list[object]] = [
        [row.eye]
        + (["all", ""] if row.target_id is None else [row.target_id, f"{row.target_x:g}, {row.target_y:g}"])
        + _cells(row)
        for row in measures
    ]
    return Table(_title(units), ["eye", "target", "at", "samples", *HEADINGS.values()], rows)


def people_table(by: str, measures: list[tuple[str, Measures]], units: str) -> Table:
    """Each person's quality over all targets."""
    rows = [[name, row.eye, *_cells(row)] for name, row in measures]
    return Table(_title(units), [by, "eye", "samples", *HEADINGS.values()], rows)


def study_table(verdicts: list[Verdict], limits: Limits, by: str | None) -> Table:
    """Each recording's quality and verdict. What could not be measured is explained below the table."""
    is_mixed = any(row.units not in (None, limits.units) for row in verdicts)
    rows: list[list[object]] = []
    for row in verdicts:
        cells = [row.measures.eye, *_cells(row.measures)] if row.measures else ["-"] * (2 + len(HEADINGS))
        reason = row.reason if row.measures else "not measured"
        rows.append(
            [row.recording, *[row.person or ""] * bool(by), *cells, *[row.units or "-"] * is_mixed, reason]
        )
    header = ["recording", *([by] if by else []), "eye", "samples", *HEADINGS.values(), *["units"] * is_mixed]
    remarks = [f"{row.recording}: {row.reason}" for row in verdicts if not row.measures]
    title = _title("each row's units" if is_mixed else limits.units)
    return Table(title, [*header, "excluded for"], rows, [*remarks, study_summary(verdicts, limits)])


def study_summary(verdicts: list[Verdict], limits: Limits) -> str:
    """How many recordings are excluded, and by which limits."""
    everyone = {(row.recording, row.person) for row in verdicts}
    excluded = {(row.recording, row.person) for row in verdicts if row.excluded}
    stated = [
        f"data loss {limit:g}%" if name == "data_loss" else f"{HEADINGS[name]} {limit:g} {limits.units}"
        for name, limit in limits.given().items()
    ]
    summary = f"{len(excluded)} of {len(everyone)} recordings would be excluded. Limits: {', '.join(stated)}."
    if limits.accuracy is None:
        return f"{summary} Accuracy is not judged: set --max-accuracy, or give the screen's geometry."
    measured = [row for row in verdicts if row.measures]
    unjudged = sum(
        row.units != limits.units or math.isnan(row.measures.accuracy) for row in measured if row.measures
    )
    return summary + f" Accuracy could not be judged in {unjudged} of {len(measured)} rows." * bool(unjudged)


def person_cell(by: str | None, name: str | None) -> dict[str, object]:
    """The column `by` of a saved row, renamed if one of our own columns has that name."""
    is_ours = by in ("recording", "eye", "target_id", "samples", "units", "excluded", "reason", "notes")
    return {f"by_{by}" if is_ours else by: name} if by else {}


def save_rows(path: FilePath, rows: Sequence[Mapping[str, object]]) -> None:
    """Write a CSV or, by the name, TSV table. NaN is an empty cell, and text stays text."""
    delimiter = delimiter_for(path) or ","
    with table_writer(path) as file:
        writer = csv.writer(file, delimiter=delimiter, lineterminator="\n")
        for cells in (rows[0], *(row.values() for row in rows)):
            writer.writerow(
                [csv_text(cell) if isinstance(cell, str) else cell if cell == cell else "" for cell in cells]
            )


def figure(value: float) -> str:
    """Three significant digits, without an exponent."""
    if not math.isfinite(value):
        return "-"
    return f"{value:.{min(8, max(0, 2 - math.floor(math.log10(abs(value))))) if value else 0}f}"


def _title(units: str) -> str:
    return f"Quality of gaze, in {units} (BCEA in their square)"


def _cells(row: Measures) -> list[object]:
    return [f"{row.samples:,}", *(figure(getattr(row, name)) for name in HEADINGS)]
