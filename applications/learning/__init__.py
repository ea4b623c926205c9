"""Clustering and the training of a small neural network, as problems that any method solves."""

from typing import TYPE_CHECKING

from wildtune._lazy import lazy_exports

if TYPE_CHECKING:
    from wildtune.applications.learning._clustering import Clustering
    from wildtune.applications.learning._network import Network

__all__ = ["Clustering", "Network"]

__getattr__, __dir__ = lazy_exports(__name__, {"_clustering": ["Clustering"], "_network": ["Network"]})
