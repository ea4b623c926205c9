"""Any linear system of python-control or SciPy, as polynomials in continuous time."""

from ._convert import Converted, convert

__all__ = ["Converted", "convert"]
