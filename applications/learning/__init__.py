"""Clustering and the training of a small neural network, as problems that any method solves."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._clustering import Clustering
    from ._network import Network

__all__ = ["Clustering", "Network"]

__getattr__, __dir__ = lazy_exports(__name__)
