"""Nature-inspired optimizers behind one solver interface."""

from typing import TYPE_CHECKING

from ._support import InputError, lazy_exports

if TYPE_CHECKING:
    from . import datasets, functions, optimizers
    from ._pareto import Front, pareto
    from .problem import Problem
    from .solver import minimize
    from .study import Study, compare

__version__ = "0.1.0"
__all__ = [
    "Front",
    "InputError",
    "Problem",
    "Study",
    "compare",
    "datasets",
    "functions",
    "minimize",
    "optimizers",
    "pareto",
]

__getattr__, __dir__ = lazy_exports(__name__)
