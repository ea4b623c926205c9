"""Aims: each folds the objectives into one score, which is lowest at one part of the front."""

from collections.abc import Callable

import numpy as np

from .._engine import score
from .._support import Array
from ._archive import Archive

Aim = Callable[[Array], Array]

_AT_AN_END = 0.2  # the share of aims that go to the best point in one objective
_TIE_BREAK = 0.01  # the weight of the objectives that do not decide an aim's score
_FEW, _RIVALS, _NEIGHBOURS = 20, 10, 7


def balanced(archive: Archive) -> Aim:
    """The sum of the objectives, each in units of the front's extent."""
    return _weighted(archive, np.ones(len(archive.unit)))


def next_aim(archive: Archive, rng: np.random.Generator) -> Aim:
    """An end of the front, or a place where it has few points."""
    ideal, unit, count = archive.ideal, archive.unit, len(archive.unit)
    if rng.random() < _AT_AN_END:
        return _weighted(archive, np.where(np.arange(count) == rng.integers(count), 1, _TIE_BREAK / 10))
    target = _sparse_place(archive.scaled(archive.front.values), rng)

    def achievement(values: Array) -> Array:
        """Wierzbicki's function, which unlike a weighted sum reaches the concave parts of a front."""
        excess = (values - ideal) / unit - target
        return score(excess.max(axis=1) + _TIE_BREAK * excess.sum(axis=1))

    return achievement


def _weighted(archive: Archive, weights: Array) -> Aim:
    ideal, unit = archive.ideal, archive.unit
    return lambda values: score((values - ideal) / unit @ weights)


def _sparse_place(front: Array, rng: np.random.Generator) -> Array:
    """Near the loneliest of a few of the front's points; anywhere, while it has few."""
    if len(front) <= _FEW:
        return rng.dirichlet(np.ones(front.shape[1]))
    rivals = np.minimum(front[rng.integers(len(front), size=_RIVALS)], 1)
    squares = np.sort(((rivals[:, None] - front) ** 2).sum(axis=2), axis=1)[:, 1 : 1 + _NEIGHBOURS]
    loneliest = squares.sum(axis=1).argmax()
    return rivals[loneliest] + np.sqrt(squares[loneliest, -1]) / 2 * rng.standard_normal(front.shape[1])
