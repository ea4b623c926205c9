"""From a calibration to a correction."""

import warnings
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from wildtune import optimizers
from wildtune._support import Array, InputError, check_choice, check_count, settle_seed
from wildtune.datasets import GazeRecording
from wildtune.problem import Problem
from wildtune.solver import minimize

from ._correction import (
    MODELS,
    PUBLISHED,
    Distances,
    EyeFit,
    Fixations,
    Solver,
    fit_map,
    held_out,
    smooth_cost,
    supported_model,
)
from ._geometry import Ruler, Screen, lengths
from ._inputs import as_recording, fixations_by_eye
from ._result import Correction

_EVALS_PER_VARIABLE = 500


def fit(
    samples: ArrayLike | GazeRecording,
    targets: ArrayLike | None = None,
    *,
    model: str = "auto",
    method: str | optimizers.Method = "auto",
    seed: int | None = None,
    max_evals: int | None = None,
    units: str | None = None,
    screen: Screen | None = None,
) -> Correction:
    """Fit a correction to a calibration, and measure it on targets left out of the fit.

    Parameters
    ----------
    samples : (n, 2) array or GazeRecording
        Raw gaze, with NaN where it is missing. Each eye of a recording is fitted apart.
    targets : (n, 2) array, optional
        The target shown during each sample, or NaN. A recording brings its own.
    model : {"auto", "offset", "affine", "polynomial", "per-target", "per-target:paper"}
        ``"auto"`` weighs the next four by cross-validation, and leaves alone what it cannot help.
        The last is the published form, which is of use only at the targets themselves.
    method : str or optimizer
        As for `wildtune.minimize`. A local search finishes its work.
    seed : int, optional
        Makes the fit repeatable. Without it, one is drawn and recorded.
    max_evals : int, optional
        The most points that one search may try. By default, 500 for each variable.
    units : {"pixels", "fractions", "degrees", "mm"}, optional
        By default the recording's, or what the size of the numbers suggests.
    screen : Screen, optional
        Lets errors be given in pixels and in degrees.

    Returns
    -------
    Correction

    Examples
    --------
    >>> targets = np.array([(x, y) for x in (200, 960, 1720) for y in (100, 540, 980)])
    >>> correction = fit(targets + (30, -20), targets, seed=0)
    >>> correction.apply([530, 480]).round().tolist()
    [500.0, 500.0]
    """
    check_choice("model", model, MODELS)
    if max_evals is not None:
        check_count("max_evals", max_evals)
    optimizer, seed = optimizers.get(method), settle_seed(seed)
    recording = as_recording(samples, targets, units, screen)
    fixations = fixations_by_eye(recording)
    ruler = Ruler.settle(recording.units, screen, np.vstack([each.targets for each in fixations.values()]))
    if model == PUBLISHED:
        warnings.warn(
            "the published form pulls all gaze onto the calibration targets, and makes it worse elsewhere",
            stacklevel=2,
        )
    solve = partial(_search, method=optimizer, seed=seed, max_evals=max_evals)
    eyes = {eye: _fit_eye(eye, each, model, solve) for eye, each in fixations.items()}
    return Correction(eyes, ruler, str(optimizer), seed)


def problem(samples: ArrayLike, targets: ArrayLike, *, model: str = "per-target") -> Problem:
    """The problem that `fit` gives to the optimizer, with its minimum as ``best_known``.

    The arguments are as for `fit`. The point zero stands for no correction.
    """
    check_choice("model", model, [name for name in MODELS if name != PUBLISHED])
    fixations, *_ = fixations_by_eye(as_recording(samples, targets, None, None)).values()
    _, cost, _ = smooth_cost(fixations, model)
    if not cost.dimension:
        raise InputError("no correction helps this calibration, so there is nothing to minimise")
    return cost.problem(f"gaze_{model.replace('-', '_')}", cost(cost.reweighted()[None]).item())


def _fit_eye(eye: str, fixations: Fixations, asked: str, solve: Solver) -> EyeFit:
    targets, raw = fixations.targets, fixations.gaze
    model, reason = supported_model(asked, targets)
    if reason:
        warnings.warn(f"{eye}: {reason}", stacklevel=3)
    corrected = held_out(fixations, model)
    useless = asked == "auto" and lengths(corrected - targets).mean() >= lengths(raw - targets).mean()
    found = None if useless else fit_map(fixations, model, solve)
    if found is None:
        return EyeFit("none", None, targets, raw, raw)
    return EyeFit(model, found, targets, raw, corrected)


def _search(cost: Distances, *, method: optimizers.Method, seed: int, max_evals: int | None) -> Array:
    """Start from no correction, so that no search ends with a higher cost."""
    budget = max_evals or _EVALS_PER_VARIABLE * cost.dimension
    start = np.zeros(cost.dimension)
    result = minimize(cost.problem(), method=method, x0=start, max_evals=budget, seed=seed, polish=True)
    if result.reason == "interrupted":
        raise KeyboardInterrupt
    return result.x
