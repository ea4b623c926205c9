"""Nature-inspired optimizers behind one solver interface."""

from typing import TYPE_CHECKING

from wildtune._errors import InputError
from wildtune._lazy import lazy_exports

if TYPE_CHECKING:
    from wildtune import datasets, functions, optimizers
    from wildtune.problem import Problem
    from wildtune.solver import minimize
    from wildtune.study import Study, compare

__version__ = "0.1.0"
__all__ = ["InputError", "Problem", "Study", "compare", "datasets", "functions", "minimize", "optimizers"]

__getattr__, __dir__ = lazy_exports(
    __name__, {"problem": ["Problem"], "solver": ["minimize"], "study": ["Study", "compare"]}
)
