"""Local search: SciPy's solvers for continuous variables, and neighbour moves for stepped ones."""

from wildtune._local._improve import KINDS, improve

__all__ = ["KINDS", "improve"]
