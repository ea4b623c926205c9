"""Accuracy, precision and data loss."""

from ._definitions import Measures, mean_of, measure
from ._targets import at_targets
