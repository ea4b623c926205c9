"""The fits of a synthetic calibration, by name. Listing them imports nothing numerical."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from wildtune import Problem

_MODELS = {"gaze_affine": "affine", "gaze_polynomial": "polynomial", "gaze_per_target": "per-target"}


def catalogue() -> dict[str, dict[str, Callable[[], "Problem"]]]:
    return {"gaze": {name: partial(_problem, model) for name, model in _MODELS.items()}}


def _problem(model: str) -> "Problem":
    from wildtune.datasets import synthetic_gaze

    from ._fit import problem

    recording = synthetic_gaze(seed=0)
    return problem(recording.eyes["left"], recording.targets, model=model)  # type: ignore[arg-type]
