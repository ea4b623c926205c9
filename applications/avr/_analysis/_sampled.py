"""A controller as a difference equation, and whether the sampled loop is stable.

The loop is closed in state space: as one transfer function, a fast-sampled loop loses its poles to
rounding and looks unstable.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm, matrix_balance

from wildtune._support import Array

from .._model import Fraction, Loop, Plant, Roots, pade, series
from ._linear import realise

StateSpace = tuple[Array, Array, Array, float]

_LONGEST_EXACT_DELAY = 50  # samples; a longer one is smooth enough for its Padé model


@dataclass(frozen=True)
class Discrete:
    """A controller by Tustin's rule.

    Attributes
    ----------
    sample_time
        In seconds.
    sections
        Rows ``b0, b1, b2, 1, a1, a2`` that run one after another, as in `scipy.signal.sosfilt`.
        PI and filtered PID have one.
    stable, pole_radius
        Of the loop with these coefficients and a zero-order hold, at its worst corner.
    setpoint_sections
        With set-point weights, the effort is these sections on the set point, less `sections` on the
        measured voltage. Without them it is `sections` on the error, and this is None.
    """

    sample_time: float
    sections: list[list[float]]
    stable: bool
    pole_radius: float
    setpoint_sections: list[list[float]] | None = None


def discretise(controller: Fraction, setpoint: Fraction | None, plant: Plant, sample_time: float) -> Discrete:
    sections = _sections(controller, sample_time)
    regulator = _cascade(sections)
    radius = max(_pole_radius(regulator, _held(loop, sample_time)) for loop in plant.loops)
    weighted = _sections(setpoint, sample_time).tolist() if setpoint else None
    return Discrete(sample_time, sections.tolist(), radius < 1, radius, weighted)


def _sections(controller: Fraction, sample_time: float) -> Array:
    rate = 2 / sample_time
    zeros, poles = (_factors(np.roots(part)) for part in controller)
    gain = controller[0][0] / controller[1][0]
    spare = sum(map(len, poles)) - len(poles) - sum(map(len, zeros)) + len(zeros)
    above = _in_pairs([*(_tustin(factor, rate) for factor in zeros), *[np.ones(2)] * spare])
    below = _in_pairs([_tustin(factor, rate) for factor in poles])
    sections = np.hstack([above, below]) / below[:, :1]
    sections[0, :3] *= gain
    return sections + 0.0  # no negative zeros


def _factors(roots: Roots) -> list[Array]:
    """Real polynomials of the first and second order with these roots, the slowest first."""
    kept = sorted(roots[roots.imag >= 0], key=abs)
    return [np.poly([root, root.conjugate()] if root.imag else [root]).real.astype(float) for root in kept]


def _tustin(factor: Array, rate: float) -> Array:
    if len(factor) == 2:
        return np.array([factor[1] + rate, factor[1] - rate])
    return (
        rate**2 * np.array([1, -2, 1])
        + factor[1] * rate * np.array([1, 0, -1])
        + factor[2] * np.array([1, 2, 1])
    )


def _in_pairs(factors: list[Array]) -> Array:
    """Rows of three coefficients. Slow roots are paired with fast ones, which rounding disturbs least."""
    rows, singles = [each for each in factors if len(each) == 3], [each for each in factors if len(each) == 2]
    while singles:
        rows.append(np.convolve(singles.pop(0), singles.pop() if singles else [1.0, 0.0]))
    return np.array(rows or [np.array([1.0, 0.0, 0.0])])


def _cascade(sections: Array) -> StateSpace:
    """The sections in series. States are an output and its difference, which keeps poles near 1 apart."""
    size = 2 * len(sections)
    a, b, c, d = np.zeros((size, size)), np.zeros(size), np.zeros(size), 1.0
    for first, (b0, b1, b2, _, a1, a2) in zip(range(0, size, 2), sections, strict=True):
        own = slice(first, first + 2)
        a[first + 1], b[first + 1] = c, d
        a[own, own] = [[1, 1], [-(1 + a1 + a2), -(1 + a1)]]
        c, d = b0 * c, b0 * d
        c[own] = (b0 + b1 + b2) - b0 * (1 + a1 + a2), b1 - b0 * a1
    return a, b, c, d


def _held(loop: Loop, sample_time: float) -> StateSpace:
    """The open loop between a zero-order hold and a sampler. Past inputs are its last states."""
    delay = loop.parameters.get("delay", 0.0)
    exact = delay <= _LONGEST_EXACT_DELAY * sample_time
    numerator, denominator = loop.open if exact else series(loop.open, pade(delay))
    whole, part = divmod(round(delay / sample_time, 9) if exact else 0.0, 1)
    order, newer = len(denominator) - 1, int(whole)

    own, output = np.zeros((order, order)), np.zeros(order)
    direct = realise(numerator, denominator, own, output)
    driven = np.zeros((order + 1, order + 1))
    driven[:order, :order], driven[order - 1, order] = own, order > 0
    with np.errstate(invalid="ignore"):  # SciPy casts the scales to integers, which it then does not use
        driven, (scale, _) = matrix_balance(driven, permute=False, separate=True)
    late, early = expm(driven * sample_time * (1 - part)), expm(driven * sample_time * part)

    size = order + newer + 1
    rates, seen = np.zeros((size, size + 1)), np.zeros(size + 1)  # the input is in the last column
    inputs = [size, *range(order, size)]  # the column of each input, by its age
    rates[:order, :order] = (late @ early)[:order, :order]
    rates[:order, inputs[newer]] = late[:order, order] / scale[-1]
    rates[:order, inputs[newer + 1]] = late[:order, :order] @ early[:order, order] / scale[-1]
    rates[inputs[1:], inputs[:-1]] = 1
    seen[:order], seen[inputs[newer + (part > 0)]] = output * scale[:order], direct
    return rates[:, :-1], rates[:, -1], seen[:-1], float(seen[-1])


def _pole_radius(controller: StateSpace, plant: StateSpace) -> float:
    (ac, bc, cc, dc), (ap, bp, cp, dp) = controller, plant
    with np.errstate(all="ignore"):
        effort = np.concatenate([cc, -dc * cp]) / (1 + dc * dp)
        error = -np.concatenate([np.zeros(len(ac)), cp]) - dp * effort
        closed = np.vstack([np.outer(bc, error), np.outer(bp, effort)])
    closed[: len(ac), : len(ac)] += ac
    closed[len(ac) :, len(ac) :] += ap
    if not np.isfinite(closed).all():
        return np.inf
    return float(abs(1 + np.linalg.eigvals(closed - np.eye(len(closed)))).max())
