"""The models: which terms each has, which targets can support it, and how it is fitted."""

import warnings
from collections.abc import Callable
from itertools import product

import numpy as np

from wildtune._support import Array

from .._geometry import lengths
from ._eye import EyeFit
from ._fixations import Fixations
from ._maps import TERMS, Frame, Map, NearestMap, SmoothMap
from ._objective import Distances
from ._shrinkage import shrink

PUBLISHED = "per-target:paper"
MODELS = ("auto", *TERMS, PUBLISHED)

# The sizes, relative to the noise, that are tried for each term.
_SIZES = {
    "offset": (0, 0.3, 1, 3, 10, 30),
    "affine": (0, 0.3, 1, 3, 10, 30),
    "polynomial": (0, 0.3, 1, 10),
    "per-target": (0, 1, 3, 10),
}
_MEMBERS = {
    "auto": TERMS,
    "offset": ("offset",),
    "affine": ("offset", "affine"),
    "polynomial": ("offset", "affine", "polynomial"),
    "per-target": ("offset", "affine", "per-target"),
}
_FEWEST_TARGETS = {"offset": 1, "affine": 3, "polynomial": 6}
_FLAT = 0.05  # a layout this much thinner than it is long cannot support a term
_FOLDS = 17  # with more targets than this, several are left out at a time; a prime spreads them over a grid
_PUBLISHED_SAMPLES = 100  # of each target

Solver = Callable[[Distances], Array]


def fit_eye(name: str, fixations: Fixations, asked: str, solve: Solver) -> EyeFit:
    """Fit a map, and find what it does at targets left out. `auto` keeps no map that does not help there."""
    targets, raw = fixations.targets, fixations.gaze
    model, reason = _supported_model(asked, targets)
    if reason:
        warnings.warn(f"{name}: {reason}", stacklevel=5)

    def helps(corrected: Array) -> bool:
        return asked != "auto" or not lengths(corrected - targets).mean() >= lengths(raw - targets).mean()

    corrected = _held_out(fixations, model)
    if helps(corrected) and (found := _fit_map(fixations, model, solve)):
        corrected = _as_found(name, found, corrected, fixations, model)
        if helps(corrected):
            return EyeFit(model, found, targets, raw, corrected)
    return EyeFit("none", None, targets, raw, raw)


def _as_found(name: str, found: Map, held_out: Array, fixations: Fixations, model: str) -> Array:
    """The fits that leave targets out reach the minimum. If the search did not, they share its shortfall."""
    targets, raw = fixations.targets, fixations.gaze
    best = _fit_map(fixations, model, Distances.reweighted)
    shortfall = found(raw) - (best(raw) if best else raw)
    negligible = np.fmax(0.02 * lengths(held_out - targets).mean(), 0.002 * lengths(raw - targets).mean())
    if lengths(shortfall).mean() <= negligible:
        return held_out
    cause = f"the search ended {lengths(shortfall).mean():.3g} short of the best correction"
    warnings.warn(f"{name}: {cause}, and the error after includes that; raise --max-evals", stacklevel=6)
    if isinstance(found, NearestMap) and len(targets) > 1:  # a target left out takes its neighbour's matrix
        others = ~np.eye(len(targets), dtype=bool)
        return np.vstack([NearestMap(targets[kept], found.matrices[kept])(raw[~kept]) for kept in others])
    return held_out + shortfall


def _supported_model(model: str, targets: Array) -> tuple[str, str | None]:
    """The `model`, or else a simpler one that the targets can support, with the reason."""
    count = f"{len(targets)} target{'s' * (len(targets) > 1)}"
    if model in ("offset", PUBLISHED):
        return model, None
    if not _spans(targets, degree=1):
        reason = f"only {count}" if len(targets) < 3 else f"the {count} are collinear"
        return "offset", f"{reason}: fell back to offset"
    if model == "polynomial" and not _spans(targets, degree=2):
        reason = f"only {count}" if len(targets) < 6 else f"the {count} lie on two lines or one curve"
        return "affine", f"{reason}, too few for a polynomial: fell back to affine"
    return model, None


def _fit_map(fixations: Fixations, model: str, solve: Solver) -> Map | None:
    """Fit a model, or the simpler one that the targets support. None means that gaze is best left alone."""
    if model == PUBLISHED:
        pairs = zip(fixations.samples, fixations.targets, strict=True)
        return NearestMap(fixations.targets, np.array([_published_matrix(*pair, solve) for pair in pairs]))
    frame, cost, sizes = smooth_cost(fixations, model)
    if not cost.dimension:
        return None
    return SmoothMap.from_coefficients(frame, sizes[:, None] * cost.coefficients(solve(cost)))


def _held_out(fixations: Fixations, model: str) -> Array:
    """Each fixation, corrected by a whole new fit without its target; NaN if there is no other target."""
    if len(fixations) == 1:
        return np.full((1, 2), np.nan)
    corrected = fixations.gaze.copy()
    folds = np.arange(len(fixations)) % _FOLDS
    for fold in np.unique(folds):
        if found := _fit_map(fixations.select(folds != fold), model, Distances.reweighted):
            corrected[folds == fold] = found(fixations.gaze[folds == fold])
    return corrected


def smooth_cost(fixations: Fixations, model: str) -> tuple[Frame, Distances, Array]:
    """The frame, the cost to minimise, and the size by which each of its coefficients is multiplied."""
    frame = Frame.around(fixations)
    terms, wanted = frame.terms(fixations.gaze), fixations.targets - fixations.gaze
    shrinkage = shrink(terms, wanted, fixations.scatter, _candidates(model, fixations.targets))
    sizes = np.repeat(shrinkage.sizes, [columns.shape[1] for columns in terms])
    # In units of the noise's RMS length, this pull agrees with the shrinkage wherever the misses are small.
    noise = shrinkage.noise[:, None] * np.sqrt(2)
    return frame, Distances(np.hstack(terms) * sizes / noise, wanted / noise, pull=0.5), sizes


def _candidates(model: str, targets: Array) -> Array:
    """Rows of sizes to try, one for each of the terms."""
    model, _ = _supported_model(model, targets)
    members = _MEMBERS[model]
    tried = {term: _SIZES[term] if term in members else (0,) for term in TERMS}
    if model != "auto":
        tried[model] = tried[model][1:]
    candidates = np.array(list(product(*tried.values())), dtype=float)
    # With no target to spare there is nothing to cross-validate, and the model is taken as asked.
    return candidates[-1:] if len(targets) == _FEWEST_TARGETS.get(model) else candidates


def _spans(targets: Array, degree: int) -> bool:
    """Whether the targets determine a polynomial: they lie on no line nor, for degree 2, on a conic."""
    if len(targets) < 3 * degree:
        return False
    directions, sizes, _ = np.linalg.svd(targets - targets.mean(axis=0), full_matrices=False)
    if degree == 2:
        x, y = directions.T * np.sqrt(len(targets))
        sizes = np.linalg.svd([np.ones_like(x), x, y, x * x, x * y, y * y], compute_uv=False)
    return bool(sizes[-1] > _FLAT * sizes[0])


def _published_matrix(samples: Array, target: Array, solve: Solver) -> Array:
    """The T that minimises the distance from ``samples @ T`` to the target, with no pull."""
    samples = samples[:: -(-len(samples) // _PUBLISHED_SAMPLES)]
    tip = 0.01 * float(lengths(samples - target).mean())
    if tip == 0 or not samples.any():
        return np.eye(2)
    cost = Distances(samples / tip, (target - samples) / tip, pull=0)
    return np.eye(2) + cost.coefficients(solve(cost))
