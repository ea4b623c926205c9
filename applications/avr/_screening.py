"""The units of a case, as users hold them."""

import json
from dataclasses import dataclass
from typing import Any

from wildtune._support import FilePath, table_html, to_json

from . import _report
from ._tuning import CaseResult


@dataclass(frozen=True, kw_only=True)
class Screening(CaseResult):
    """What `screen` and `tune_all` return.

    Attributes
    ----------
    units
        Worst first. Each has ``bus``, ``id``, ``exciter``, ``gains``, ``metrics``, ``findings`` and its
        whole ``design``.
    skipped
        The ``bus``, ``id`` and ``reason`` of each unit that could not be judged.
    seed
        Of the searches, if units were retuned.

    Examples
    --------
    >>> screen("case.dyr").report("report")  # doctest: +SKIP
    """

    def summary(self) -> str:
        """The table that the command prints."""
        return _report.screening_summary(self)

    __str__ = summary

    def _repr_html_(self) -> str:
        return table_html(*_report.units_table(self), self.message)

    def as_dict(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        return json.loads(to_json(_report.screening_record(self)))

    def report(self, path: FilePath) -> None:
        """Write ``report.html`` and ``units.json`` into a folder.

        A name that ends in ``.html`` or ``.json`` gives that file alone, and one that ends in ``.dyr`` gives
        the case again with the settings of the units that were retuned.
        """
        _report.write_screening(self, path)
