"""What is minimised: an objective, its bounds, its constraints and the kinds of its variables."""

from ._constraints import as_numbers
from ._problem import Evaluation, Outputs, Problem
from ._variables import MAX_DIMENSION, read_bounds, read_grid, read_start

__all__ = ["Problem"]
