"""Accuracy, precision and data loss."""

from ._definitions import HEADINGS, Measures, mean_of
from ._limits import Limits, Verdict
from ._meter import Meter
