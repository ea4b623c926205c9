"""The quality of one recording."""

import csv
from dataclasses import asdict, dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from wildtune._support import FilePath, InputError
from wildtune.datasets import GazeRecording, delimiter_for, table_writer

from ._geometry import Ruler, Screen
from ._inputs import as_recording
from ._measures import Measures, at_targets, mean_of, measure


@dataclass(frozen=True, kw_only=True)
class Quality:
    """What `quality` found. ``pandas.DataFrame(quality.targets)`` makes a table of it.

    Attributes
    ----------
    units : str
        Of the measures: degrees if the screen's geometry is known. BCEA is in their square.
    eyes : dict
        Each eye's mean ``accuracy``, ``rms_s2s``, ``std``, ``bcea`` and ``data_loss`` over the targets.
        Where the samples have no targets, all but accuracy are of the whole recording.
    targets : list
        The same measures for each ``eye`` and ``target_id``, at ``target_x`` and ``target_y``.
    """

    units: str
    eyes: dict[str, Measures]
    targets: list[Measures]

    def save(self, path: FilePath) -> None:
        """Write a CSV or, by the name, TSV table: a row for each eye and target, then one for each eye."""
        rows = [{**asdict(row), "units": self.units} for row in (*self.targets, *self.eyes.values())]
        with table_writer(path) as file:
            writer = csv.DictWriter(file, rows[0], delimiter=delimiter_for(path) or ",", lineterminator="\n")
            writer.writeheader()
            writer.writerows({key: cell for key, cell in row.items() if cell == cell} for row in rows)


def quality(
    samples: ArrayLike | GazeRecording,
    targets: ArrayLike | None = None,
    *,
    units: str | None = None,
    screen: Screen | None = None,
) -> Quality:
    """Measure gaze as it is: no blink, saccade or outlier is removed.

    The arguments are as for `fit`, but targets are not needed.

    Examples
    --------
    >>> quality([(103, 204), (103, 204)], [(100, 200), (100, 200)]).eyes["gaze"].accuracy
    5.0
    """
    recording = as_recording(samples, targets, units, screen)
    aimed = recording.validation if recording.targets is None and recording.validation else recording
    landmarks = np.vstack([*recording.eyes.values()]) if aimed.targets is None else aimed.targets
    ruler = Ruler.settle(recording.units, screen, landmarks)
    by_eye = at_targets(aimed, ruler)
    eyes = {eye: mean_of(rows) for eye, rows in by_eye.items()}
    for eye, points in recording.eyes.items():
        if recording.targets is None and len(points):
            whole = measure(eye, points, np.arange(len(points)), None, ruler)
            eyes[eye] = replace(whole, accuracy=eyes.get(eye, whole).accuracy)
    if not eyes:
        raise InputError("there are no samples", recording.source)
    return Quality(
        units=ruler.scales[-1], eyes=eyes, targets=[row for rows in by_eye.values() for row in rows]
    )
