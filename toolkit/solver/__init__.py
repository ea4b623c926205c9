"""`minimize`: checks the arguments, runs a method, and reports how the run ended."""

from ._minimize import minimize

__all__ = ["minimize"]
