"""Points from which to descend. Each kind leads to minima that the others seldom reach."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from ..._engine import Run, probes
from ..._support import Array, Mask

_DRAWS = 30  # from which the one with the least tried integers is taken
_DECADES = 6
_STRIDE = 0.27  # of each variable's range


def starts(run: Run, visits: Callable[[Array], int]) -> Iterator[Array]:
    """One point after another. `visits` counts the descents that had a point's stepped variables."""
    kinds = [_anywhere, _partly_redrawn, _anywhere, _nearby]
    if run.constrained:
        kinds = [_anywhere, _partly_redrawn, _on_bounds, _anywhere, _nearby, _of_any_size]
    for kind in itertools.cycle(kinds):
        x = kind(run)
        if run.space.stepped.size and run.space.continuous.size and kind is not _nearby:
            options = np.vstack([x, np.where(run.space.steps > 0, run.box.sample(run.rng, _DRAWS), x)])
            x = min(options, key=visits)
        yield run.space.snap(x)


def follow_trend(run: Run) -> None:
    """Take long steps both ways along each variable, and try the vertex of the parabolas through them.

    Such steps see past ripples, at which a descent would stop.
    """
    (x, value), box = run.best, run.box
    lengths = np.minimum(_STRIDE * box.span, np.minimum(x - box.lower, box.upper - x))
    free = np.flatnonzero(lengths > 0)
    if not free.size:
        return
    batches = probes(x, np.tile(free, 2), np.concatenate([lengths[free], -lengths[free]]))
    ahead, behind = np.split(np.concatenate([run.evaluate(batch)[0] for batch in batches]) - value, 2)
    curvature = np.maximum(ahead + behind, abs(ahead - behind) / 6 + 1e-300)  # up to three strides
    vertex = x.copy()
    vertex[free] += lengths[free] * (behind - ahead) / (2 * curvature)
    run.evaluate(vertex[None])


def _anywhere(run: Run) -> Array:
    return run.box.sample(run.rng, 1)[0]


def _partly_redrawn(run: Run) -> Array:
    return np.where(_some(run), _anywhere(run), run.best.x)


def _nearby(run: Run) -> Array:
    spread = np.maximum(run.space.reach(run.best.x) * 10 ** run.rng.uniform(-1.7, -0.7), run.space.steps / 2)
    return run.rng.normal(run.best.x, spread)


def _on_bounds(run: Run) -> Array:
    """Optima under constraints often have variables on their bounds, most often at 0."""
    corner = np.where(run.rng.random(run.box.dimension) < 0.7, run.box.lower, run.box.upper)
    return np.where(_some(run), corner, _anywhere(run))


def _of_any_size(run: Run) -> Array:
    """Variables whose ranges span many decades are seldom small in a uniform draw."""
    origin, x = run.box._clip(np.zeros(run.box.dimension)), _anywhere(run)
    return origin + (x - origin) * 10 ** -(_DECADES * run.rng.random() * run.rng.random(len(x)))


def _some(run: Run) -> Mask:
    """From one variable up to about half of them."""
    chosen = run.rng.random(run.box.dimension) < run.rng.random() / 2
    chosen[run.rng.integers(len(chosen))] = True
    return chosen
