"""OTB's one-pass measures, defined as the got10k toolkit defines them."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from wildtune._support import Array, InputError
from wildtune.datasets import as_boxes

OVERLAPS = np.linspace(0, 1, 21)
DISTANCES = np.arange(51)
NEAR = 20  # pixels


@dataclass(frozen=True, eq=False)
class Score:
    """How well boxes match the truth.

    Attributes
    ----------
    auc
        The mean of `success_curve`. A perfect tracker scores 20/21.
    precision
        The share of frames whose centre is within 20 pixels of the truth.
    success_curve
        The share of frames whose intersection over union is above 0, 0.05, ..., 1.
    precision_curve
        The share of frames whose centre is within 0, 1, ..., 50 pixels.
    """

    auc: float
    precision: float
    success_curve: Array = field(repr=False)
    precision_curve: Array = field(repr=False)


def score(boxes: ArrayLike, truth: ArrayLike) -> Score:
    """Score a tracker's ``(x, y, w, h)`` rows against the true ones.

    The first box, which the tracker was given, counts as right. A frame in which either box is
    NaN or has no size has no overlap.

    Examples
    --------
    >>> round(score([[0, 0, 10, 10], [5, 0, 10, 10]], [[0, 0, 10, 10], [0, 0, 10, 10]]).auc, 3)
    0.643
    """
    boxes, truth = as_boxes("boxes", boxes), as_boxes("truth", truth)
    if len(boxes) != len(truth):
        raise InputError(f"there are {len(boxes):,} boxes, but the ground truth has {len(truth):,}")
    boxes[0] = truth[0]
    with np.errstate(all="ignore"):
        overlaps, errors = (
            overlap(boxes, truth),
            np.sqrt(((_centre(boxes) - _centre(truth)) ** 2).sum(axis=1)),
        )
    return _summary((overlaps[:, None] > OVERLAPS).mean(axis=0), (errors[:, None] <= DISTANCES).mean(axis=0))


def mean_score(scores: Iterable[Score]) -> Score:
    """The score over several targets, each weighing the same however long it is."""
    curves = [(each.success_curve, each.precision_curve) for each in scores]
    return _summary(*(np.mean(kind, axis=0) for kind in zip(*curves, strict=True)))


def overlap(boxes: Array, others: Array) -> Array:
    """Intersection over union, row by row."""
    low = np.maximum(boxes[:, :2], others[:, :2])
    high = np.minimum(boxes[:, :2] + boxes[:, 2:], others[:, :2] + others[:, 2:])
    shared = np.maximum(high - low, 0).prod(axis=1)
    union = boxes[:, 2:].prod(axis=1) + others[:, 2:].prod(axis=1) - shared
    return np.clip(shared / (union + np.finfo(float).eps), 0, 1)


def _centre(boxes: Array) -> Array:
    return boxes[:, :2] + (boxes[:, 2:] - 1) / 2


def _summary(success: Array, precision: Array) -> Score:
    return Score(float(success.mean()), float(precision[NEAR]), success, precision)
