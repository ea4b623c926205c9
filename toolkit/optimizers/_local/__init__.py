"""Local search: descents for continuous variables, and neighbour moves for stepped ones."""

from ._search import KINDS, LocalSearch

__all__ = ["KINDS", "LocalSearch"]
