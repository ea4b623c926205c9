"""A model from a recorded test: samples, then an estimate, its uncertainty, and what is wrong with it."""

from ._identify import Identification, identify

__all__ = ["Identification", "identify"]
