"""Gazepoint's ``all_gaze.csv``, with columns such as ``BPOGX`` and its flag ``BPOGV``."""

from ._format import Format

GAZEPOINT = Format(marks=(r"\w*pog\w*",), units="fractions", time_units="s")
