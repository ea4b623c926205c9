"""One eye's correction through time."""

from dataclasses import dataclass, field

import numpy as np

from wildtune._support import Array, Mask

from .._geometry import Indices, Ruler, group_rows
from ._eye import EyeFit


@dataclass(frozen=True, eq=False)
class Stage:
    """The fit to one stretch of targets, from `start` to `end` in seconds.

    `slipped` says that the error has jumped since the stage before, at a moment that is not known.
    """

    fit: EyeFit
    start: float = np.nan
    end: float = np.nan
    slipped: bool = False


@dataclass(frozen=True, eq=False)
class Timeline:
    """`stages` in the order of time, and the moments at which the tracker itself was calibrated anew.

    A stage's map holds while it lasts. Between two stages their outputs are blended linearly, or switched
    half way after a slip. Beyond the first and the last, the nearest holds. No map serves across one of
    the `recalibrations`, and gaze that has no map stays raw.
    """

    stages: list[Stage]
    recalibrations: Array = field(default_factory=lambda: np.empty(0))

    @property
    def follows_time(self) -> bool:
        return len(self.stages) > 1 or len(self.recalibrations) > 0

    @property
    def models(self) -> str:
        return ", ".join(dict.fromkeys(stage.fit.model for stage in self.stages))

    @property
    def target_count(self) -> int:
        return sum(len(stage.fit.targets) for stage in self.stages)

    def error(self, ruler: Ruler, units: str) -> Array:
        """The mean distance from a target to its fixation, before and after correction, over all stages."""
        errors = np.array([stage.fit.error(ruler, units) for stage in self.stages])
        counts = np.array([len(stage.fit.targets) for stage in self.stages])
        known = np.isfinite(errors[:, 1])
        return (
            np.average(errors[known], axis=0, weights=counts[known])
            if known.sum() > 1
            else errors[known.argmax()]
        )

    def correct(self, points: Array, times: Array | None) -> Array:
        """Corrected positions. A sample that is missing, or that lacks a time that is needed, gives NaN."""
        if times is None or not self.follows_time:
            return self.stages[0].fit.correct(points)
        earlier, later, share = self._neighbours(times)
        corrected = np.where(((earlier < 0) & (later < 0))[:, None], _RAW.correct(points), 0.0)
        for stages, weights in ((earlier, 1 - share), (later, share)):
            used = np.flatnonzero((stages >= 0) & (weights > 0))
            for rows in (used[group] for group in group_rows(stages[used]) if len(group)):
                corrected[rows] += weights[rows, None] * self.stages[stages[rows[0]]].fit.correct(
                    points[rows]
                )
        corrected[np.isnan(times)] = np.nan
        return corrected

    def leaves_raw(self, times: Array) -> Mask:
        """Which times fall under a calibration that has no stage."""
        earlier, later, _ = self._neighbours(times)
        return (earlier < 0) & (later < 0) & ~np.isnan(times)

    def _neighbours(self, times: Array) -> tuple[Indices, Indices, Array]:
        """Each time's stages before and after, under its calibration, or -1; and the later one's share."""
        starts, ends, slipped = np.array([(each.start, each.end, each.slipped) for each in self.stages]).T
        calibration = np.searchsorted(self.recalibrations, times, side="right")
        theirs = np.append(np.searchsorted(self.recalibrations, starts, side="right"), -1)
        following = np.searchsorted(starts, times, side="right")
        earlier = np.where(theirs[following - 1] == calibration, following - 1, -1)
        later = np.where(theirs[following] == calibration, following, -1)
        share, between = (later >= 0).astype(float), (earlier >= 0) & (later >= 0)
        left, arrived = ends[earlier[between]], starts[later[between]]
        passed = np.clip((times[between] - left) / np.maximum(arrived - left, 1e-9), 0, 1)
        share[between] = np.where(slipped[later[between]], passed >= 0.5, passed)
        return earlier, later, share


_RAW = EyeFit("none", None, *np.empty((3, 0, 2)))

Timelines = dict[str | None, dict[str, Timeline]]  # by person, who is None if there is only one, and by eye
