"""Problems on synthetic data, for comparing methods."""

import itertools
from collections.abc import Sequence

import numpy as np

from wildtune._support import Array

from ._clustering import Clustering
from ._network import Network


def _separate_groups(name: str, centers: Array, sizes: Sequence[int]) -> Clustering:
    """Groups so far apart that they are the best clusters, which gives the optimum."""
    rng = np.random.default_rng(0)
    groups = [rng.uniform(c - 1, c + 1, (size, len(c))) for c, size in zip(centers, sizes, strict=True)]
    problem = Clustering(np.vstack(groups), clusters=len(groups), name=name)
    problem.best_known = float(np.average([group.var(axis=0).sum() for group in groups], weights=sizes))
    return problem


def cluster_three() -> Clustering:
    return _separate_groups("cluster_three", np.array([[0, 0], [8, 1], [3, 7]]), [50] * 3)


def cluster_unequal() -> Clustering:
    """Nine groups of 10 to 90 points on a grid, where it is easy to miss the small ones."""
    grid = np.array(list(itertools.product([0, 8, 16], repeat=2)))
    return _separate_groups("cluster_unequal", grid, range(10, 100, 10))


def cluster_six_features() -> Clustering:
    return _separate_groups("cluster_six_features", 6 * np.eye(5, 6), [40] * 5)


def _exactly_learnable(name: str, inputs: Array, targets: Array, hidden: int) -> Network:
    problem = Network(inputs, targets, hidden=hidden, name=name)
    problem.best_known = 0.0
    return problem


def _parity(name: str, bits: int) -> Network:
    patterns = np.array(list(itertools.product([0.0, 1.0], repeat=bits)))
    return _exactly_learnable(name, patterns, patterns.sum(axis=1) % 2, hidden=bits)


def network_xor() -> Network:
    return _parity("network_xor", 2)


def network_parity() -> Network:
    return _parity("network_parity", 3)


def network_ridges() -> Network:
    """A surface that three tanh units make, on a grid of 64 points."""
    grid = np.array(list(itertools.product(np.linspace(-1, 1, 8), repeat=2)))
    x, y = grid.T
    surface = np.tanh(3 * x + 1) - np.tanh(2 * x - 2 * y) + 0.5 * np.tanh(4 * y - 1)
    return _exactly_learnable("network_ridges", grid, surface, hidden=3)
