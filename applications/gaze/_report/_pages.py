"""Results as self-contained HTML pages."""

from itertools import islice

from wildtune._support import FilePath, Page

from .._correction import Timelines
from .._geometry import Ruler
from .._measures import Limits, Verdict
from ._pictures import draw_correction, draw_eyes, draw_study
from ._tables import Table, correction_table, study_summary, study_table

_MOST_PICTURES = 50  # of single people


def save_page(path: FilePath, title: str, table: Table) -> None:
    """A page of one table."""
    page = Page(title)
    _add_table(page, table)
    page.save(path)


def save_correction_page(path: FilePath, timelines: Timelines, ruler: Ruler, by: str | None) -> None:
    """The errors before and after: as a table, at each target, and through time."""
    page = Page("Correction of gaze")
    _add_table(page, correction_table(timelines, ruler, by))
    page.figure(draw_correction(timelines, ruler), "The error before and after correction")
    for name, own in islice(timelines.items(), _MOST_PICTURES if by else 0):
        page.heading(f"{by} {name}")
        page.figure(draw_eyes(own, ruler), "Targets, raw gaze and corrected gaze")
    page.save(path)


def save_study_page(
    path: FilePath, verdicts: list[Verdict], limits: Limits, by: str | None, skipped: dict[str, str]
) -> None:
    """The verdict, the measures against their limits, and every recording."""
    page, table = Page("Quality of the study's gaze"), study_table(verdicts, limits, by)
    page.verdict(study_summary(verdicts, limits), good=not any(row.excluded for row in verdicts))
    page.figure(draw_study(verdicts, limits), "Each eye of each recording, against the limits")
    _add_table(page, table._replace(remarks=table.remarks[:-1]))
    notes = [f"{row.recording}: {row.notes}" for row in verdicts if row.notes]
    others = [f"{name}: {cause}" for name, cause in skipped.items()]
    for heading, lines in {"Notes": notes, "Files that are no recordings": others}.items():
        if lines:
            page.heading(heading)
        for line in dict.fromkeys(lines):
            page.paragraph(line)
    page.save(path)


def _add_table(page: Page, table: Table) -> None:
    page.heading(table.title)
    page.table(table.header, table.rows)
    for remark in table.remarks:
        page.paragraph(remark)
