"""What is minimised: an objective, its bounds, its constraints and the kinds of its variables."""

from ._kinds import Choice, Integer, Real
from ._numbers import as_numbers
from ._problem import Evaluation, Outputs, Problem
from ._variables import LARGEST_BOUND, MAX_DIMENSION, Variables

__all__ = ["Choice", "Integer", "Problem", "Real"]
