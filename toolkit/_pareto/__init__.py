"""Several objectives at once: the search for a Pareto front, and the front that it returns."""

from ._api import pareto
from ._front import Front

__all__ = ["Front", "pareto"]
