"""Test functions as problems, in place or with the optimum moved and the axes rotated."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._support import Array, InputError, check_choice, check_count
from ..problem import MAX_DIMENSION, Problem
from ._definitions import DEFINITIONS, Definition
from ._naming import full_name

MAX_ROTATED_DIMENSION = 2_000  # the rotation is a dense matrix
MARGIN = 0.1  # the share of each side of the box that a moved optimum keeps clear of


def names() -> list[str]:
    """The names that `problem` takes.

    Examples
    --------
    >>> from wildtune import functions
    >>> functions.names()[:3]
    ['beale', 'easom', 'matyas']
    """
    return list(DEFINITIONS)


def problem(
    name: str, *, dimension: int | None = None, moved: bool = False, rotated: bool = False, seed: int = 0
) -> Problem:
    """A test function in the box that its paper uses, with its optimal value as ``best_known``.

    Parameters
    ----------
    name
        One of `names`.
    dimension
        The number of variables, for functions that take any number. The default is the paper's.
    moved
        Put the optimum at a random point in the middle 80% of each variable's range.
    rotated
        Turn the function about its optimum, so that its variables interact.
    seed
        Chooses the point and the rotation.

    Notes
    -----
    Moving and rotating keep the box and the optimal value. The Schwefel and Michalewicz formulas pass
    their optima outside their boxes, so what leaves the box on one side comes back on the other.

    Examples
    --------
    >>> rastrigin = problem("rastrigin", dimension=10, moved=True)
    >>> rastrigin.name, rastrigin.best_known
    ('rastrigin_10d_moved', 0.0)
    """
    check_choice("test function", name, DEFINITIONS)
    check_count("seed", seed, 0)
    definition = DEFINITIONS[name]
    size = definition.dimension if dimension is None else dimension
    _check_dimension(name, size, rotated)
    unusual_size = None if size == definition.dimension else size
    built = Problem(
        place(definition, size, moved, rotated, seed) if moved or rotated else definition.formula,
        [(definition.low, definition.high)] * size,
        batch=True,
        maximize=definition.maximize,
        name=full_name(name, unusual_size, moved=moved, rotated=rotated, seed=seed),
        best_known=float(definition.formula(definition.best_point(size)[None])[0]),
    )
    built._pointwise = True
    return built


def side_by_side(name: str, dimension: int, moved: bool, seeds: Sequence[int]) -> Callable[[Array], Array]:
    """The objectives of `problem` for several seeds as one, of points indexed by trial, seed and variable."""
    definition = DEFINITIONS[name]

    def formula(points: Array) -> Array:
        return definition.formula(points.reshape(-1, dimension)).reshape(points.shape[:-1])

    if not moved:
        return formula
    each = [place(definition, dimension, True, False, seed) for seed in seeds]
    centres = np.array([placed.centre for placed in each])
    return replace(each[0], definition=replace(definition, formula=formula), centre=centres)


def _check_dimension(name: str, size: int, rotated: bool) -> None:
    definition = DEFINITIONS[name]
    most = MAX_ROTATED_DIMENSION if rotated else MAX_DIMENSION
    check_count(
        f"the dimension of {'rotated ' * bool(rotated)}{name}", size, definition.fewest_variables, most
    )
    if isinstance(definition.optimum, tuple) and size != definition.dimension:
        raise InputError(f"{name} is defined for {definition.dimension} variables only, not {size}")


@dataclass(frozen=True, eq=False)
class Placed:
    """A function whose optimum is at `centre` instead of `home`, turned about it by `rotation`."""

    definition: Definition
    home: Array
    centre: Array
    rotation: Array | None

    def __call__(self, points: Array) -> Array:
        offsets = points - self.centre
        if self.rotation is not None:  # row by row, so that rounding does not depend on the batch's size
            offsets = (offsets[:, None, :] @ self.rotation)[:, 0]
        x = self.home + offsets
        if self.definition.better_outside:
            low, high = self.definition.low, self.definition.high
            x = low + (x - low) % (high - low)
        return self.definition.formula(x)


def place(definition: Definition, size: int, moved: bool, rotated: bool, seed: int) -> Placed:
    """Draw a position and a rotation, from a stream apart from the one that a search with this seed uses."""
    rng = np.random.default_rng([seed, size])
    home = definition.best_point(size)
    drawn = definition.low + (definition.high - definition.low) * rng.uniform(MARGIN, 1 - MARGIN, size)
    return Placed(definition, home, drawn if moved else home, _rotation(size, rng) if rotated else None)


def _rotation(size: int, rng: np.random.Generator) -> Array:
    from scipy.stats import special_ortho_group

    return special_ortho_group.rvs(size, random_state=rng) if size > 1 else np.eye(1)
