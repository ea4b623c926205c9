"""A fitted correction, as users hold it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from wildtune._support import Array, FilePath, InputError, check_choice
from wildtune.datasets import GazeRecording

from . import _apply, _storage
from ._correction import EyeFit, pair_eyes
from ._geometry import Ruler, as_points

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Error(NamedTuple):
    """The mean distance from a target to its fixation, without and with the correction."""

    before: float
    after: float


class Correction:
    """A map from raw to corrected gaze for each eye. Get one from `fit` or from `Correction.load`.

    Attributes
    ----------
    models : dict
        The model of each eye (``"left"``, ``"right"`` or ``"gaze"``); ``"none"`` if it is left alone.
    units : str
        The units of the gaze that it corrects.
    error_units : list of str
        The units in which `error` can be given.
    screen : Screen
        The geometry that was given to `fit`.
    target_counts : dict
        The number of targets that each eye was fitted on.
    method, seed
        The optimizer and the seed of the fit.
    """

    def __init__(self, fits: dict[str, EyeFit], ruler: Ruler, method: str, seed: int) -> None:
        self._fits, self._ruler = fits, ruler
        self.models = {eye: fit.model for eye, fit in fits.items()}
        self.target_counts = {eye: len(fit.targets) for eye, fit in fits.items()}
        self.units, self.error_units, self.screen = ruler.units, ruler.scales, ruler.screen
        self.method, self.seed = method, seed

    def __repr__(self) -> str:
        models = ", ".join(f"{eye}: {model}" for eye, model in self.models.items())
        return f"<Correction in {self.units}; {models}>"

    @overload
    def apply(self, samples: GazeRecording) -> GazeRecording: ...
    @overload
    def apply(self, samples: ArrayLike, *, eye: str | None = None) -> Array: ...
    def apply(self, samples: ArrayLike | GazeRecording, *, eye: str | None = None) -> Array | GazeRecording:
        """Correct gaze. Missing samples come back as NaN, and the input is not changed.

        Parameters
        ----------
        samples : (n, 2) array, one position, or GazeRecording
            The result has the same form.
        eye : str, optional
            Whose positions an array holds, if the correction has several eyes.
        """
        if isinstance(samples, GazeRecording):
            return self._apply_to_recording(samples)
        if eye is None and len(self._fits) > 1:
            raise InputError(
                f"say which eye these samples are from: eye={' or '.join(map(repr, self._fits))}"
            )
        (fit,) = self._chosen(eye)
        return fit.correct(as_points("samples", samples)).reshape(np.shape(samples))

    def apply_file(
        self,
        recording: FilePath,
        out: FilePath,
        *,
        columns: Mapping[str, str] | None = None,
        missing: Sequence[str | float] = (),
        units: str | None = None,
        progress: bool = False,
    ) -> int:
        """Copy a recording to the table `out`, with corrected columns added, in constant memory.

        `progress` counts the rows on standard error; the other options are those of
        `wildtune.datasets.read_gaze`. Returns the number of rows.
        """
        stream = _apply.open_stream(recording, out, columns, missing, units)
        return _apply.write_corrected(stream, self._fits, self.units, out, progress)

    def error(self, *, eye: str | None = None, units: str | None = None) -> Error:
        """The error ``before`` and ``after`` correction, at targets that were left out of the fit.

        Parameters
        ----------
        eye : str, optional
            By default, the mean over the eyes.
        units : {"pixels", "degrees"}, optional
            By default, the correction's own. Others need the `screen` to have been given to `fit`.
        """
        errors = [fit.error(self._ruler, units or self.units) for fit in self._chosen(eye)]
        return Error(*np.mean(errors, axis=0).tolist())

    def plot(self, path: FilePath | None = None) -> "Figure":
        """Draw the targets, the raw gaze and the corrected gaze, and save the picture if given a `path`."""
        from ._report import draw_targets

        return draw_targets(self._fits, self._ruler, path)

    def save(self, path: FilePath) -> None:
        """Write the correction as JSON."""
        _storage.save(path, self._fits, self._ruler, self.method, self.seed)

    @classmethod
    def load(cls, path: FilePath) -> "Correction":
        """Read a correction that `save` or ``wildtune gaze fit`` wrote."""
        return cls(*_storage.load(path))

    def _chosen(self, eye: str | None) -> list[EyeFit]:
        if eye is None:
            return list(self._fits.values())
        check_choice("eye", eye, self._fits)
        return [self._fits[eye]]

    def _apply_to_recording(self, recording: GazeRecording) -> GazeRecording:
        _apply.check_units(recording.units, self.units, recording.source)
        fits = pair_eyes(self._fits, list(recording.eyes), recording.source)
        eyes = {eye: fit.correct(as_points("samples", recording.eyes[eye])) for eye, fit in fits.items()}
        validation = recording.validation and self._apply_to_recording(recording.validation)
        return replace(recording, eyes=eyes, validation=validation)
