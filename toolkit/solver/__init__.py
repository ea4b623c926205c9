"""`minimize`: checks the arguments, runs a method, and reports how the run ended."""

from ._lockstep import minimize_in_lockstep, suits_lockstep
from ._minimize import minimize

__all__ = ["minimize"]
