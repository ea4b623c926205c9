"""Nature-inspired optimizers behind one solver interface."""

from typing import TYPE_CHECKING

from ._support import InputError, lazy_exports

if TYPE_CHECKING:
    from . import datasets, functions, optimizers
    from ._pareto import Front, pareto
    from .problem import Choice, Integer, Problem, Real
    from .solver import minimize
    from .study import Study, compare

__version__ = "0.1.0"
__all__ = [
    "Choice",
    "Front",
    "InputError",
    "Integer",
    "Problem",
    "Real",
    "Study",
    "compare",
    "datasets",
    "functions",
    "minimize",
    "optimizers",
    "pareto",
]

__getattr__, __dir__ = lazy_exports(__name__)
