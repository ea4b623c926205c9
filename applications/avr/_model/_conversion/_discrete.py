"""The continuous plant that gives a discrete model's samples when its input is held between them."""

import warnings
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigvals, expm, logm
from scipy.optimize import brentq

from wildtune._support import Array, InputError

from .._polynomials import Roots
from ._realisation import Realisation

_EMPTY = 1e-10  # a mode that falls to this within one sample is a delay


class Discrete(NamedTuple):
    """A discrete model behind a delay of whole `samples`.

    `error` is the uncertainty of its numerator near z = 1, over a monic denominator.
    """

    system: Realisation
    samples: int = 0
    error: float = 0.0


class Continuous(NamedTuple):
    """A continuous model whose unit of time is the sample. If not `exact`, it only comes close."""

    system: Realisation
    delay: float
    exact: bool


def from_polynomials(numerator: Array, denominator: Array, role: str) -> Discrete:
    """Refuse coefficients in z whose digits cannot tell slow poles from one another."""
    samples = _spare_delay(len(denominator) - len(np.trim_zeros(denominator)), numerator, denominator)
    numerator, denominator = numerator / denominator[0], denominator / denominator[0]
    denominator = denominator[: len(denominator) - samples]
    below, rounding = _about_one(denominator), 4 * np.finfo(float).eps * _about_one(abs(denominator))
    last = np.flatnonzero(abs(below) > rounding)[-1]
    below[last + 1 :] = 0  # integrators
    slowest = abs(below[last] / below[last - 1]) if last and below[last - 1] else 1.0
    if rounding[-1] > 0.01 * abs(below[last]) * slowest ** (len(below) - 1 - last):
        raise InputError(
            f"the {role} is sampled so fast that its coefficients have lost its slow poles to rounding; "
            "give the continuous model, or sample it as a state space"
        )
    return Discrete(_companion(_about_one(numerator), below), samples, 10 * rounding[-1])


def from_roots(zeros: Roots, poles: Roots, gain: float) -> Discrete:
    samples = _spare_delay(int((poles == 0).sum()), zeros, poles)
    poles = poles[np.argsort(abs(poles))][samples:]
    above, below = (np.atleast_1d(np.poly(roots - 1)).real for roots in (zeros, poles))
    return Discrete(_companion(gain * above, below), samples)


def continuous(model: Discrete, role: str) -> Continuous:
    """Undo the hold. Poles at z = 0 become a delay."""
    system, samples = model.system.balanced(), model.samples
    before = system, samples
    for _ in range(_silent_samples(system)):
        system = system._replace(d=0.0)
        if not _has_empty_mode(system):
            break
        before = system, samples
        system, samples = _one_sample_sooner(system), samples + 1
    poles = eigvals(system.a)
    if _has_empty_mode(system) or ((poles.real < 0) & (abs(poles.imag) <= 1e-3 * abs(poles))).any():
        if (abs(poles + 1) < 1e-6).any():
            raise InputError(f"the {role} has a pole at z = -1, which no continuous plant has")
        return Continuous(_bilinear(before[0]), before[1], exact=False)
    system = _logarithm(system)
    system, sooner = _started_sooner(system) if samples and system.d else (system, 0.0)
    return Continuous(system, samples - sooner, exact=True)


def _spare_delay(at_origin: int, above: Roots, below: Roots) -> int:
    """The poles at z = 0 that can go at once, and still leave a model without a direct term."""
    return max(0, min(at_origin, len(below) - len(above)) - 1)


def _about_one(polynomial: Array) -> Array:
    """The same polynomial in z - 1, where slow poles lie apart."""
    shifted = np.array(polynomial, float)
    for end in range(len(shifted), 1, -1):
        shifted[:end] = np.cumsum(shifted[:end])
    return shifted


def _companion(above: Array, below: Array) -> Realisation:
    """A realisation of polynomials in z - 1, of which `below` is monic."""
    order = len(below) - 1
    above = np.concatenate([np.zeros(order + 1 - len(above)), above])
    first = np.eye(1, order)[0]
    change = np.eye(order, k=-1) - np.outer(first, below[1:])
    return Realisation(np.eye(order) + change, first, above[1:] - above[0] * below[1:], above[0])


def _silent_samples(system: Realisation) -> int:
    """How many samples of the impulse response are zero, before the first that is not."""
    growth = abs(eigvals(system.a)).max(initial=1.0)
    impulse, state = [system.d], system.b
    for _ in system.b:
        impulse.append(float(system.c @ state))
        state = system.a @ state / growth
    return int(np.argmax(np.abs(impulse) > _EMPTY * np.abs(impulse).max()))


def _has_empty_mode(system: Realisation) -> bool:
    return bool(len(system.a)) and np.linalg.svd(system.a, compute_uv=False)[-1] <= _EMPTY


def _one_sample_sooner(system: Realisation) -> Realisation:
    """z times the system, which hides one state that only stored a sample."""
    a, b, c, _ = system
    hidden = np.linalg.svd(a)[2][-1]
    hidden[abs(hidden) < 1e-14] = 0
    state = abs(hidden).argmax()
    rest = np.arange(len(a)) != state
    onto = (np.eye(len(a)) - np.outer(hidden / hidden[state], ~rest))[rest]
    return Realisation(onto @ a[:, rest], onto @ b, c @ a[:, rest], float(c @ b))


def _logarithm(system: Realisation) -> Realisation:
    held = system._replace(c=np.zeros_like(system.c), d=1.0).matrix
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # SciPy doubts any result with an error above 1e-13
        rates = logm(held).real
    return system._replace(a=rates[:-1, :-1], b=rates[:-1, -1])


def _started_sooner(system: Realisation) -> tuple[Realisation, float]:
    """Trade a jump in the step response for part of a sample of delay: the samples stay the same."""
    rates = system._replace(c=np.zeros_like(system.c), d=0.0).matrix

    def output(sooner: float) -> float:
        return float(np.append(system.c, system.d) @ expm(-sooner * rates)[:, -1])

    first, last = output(0.0), output(1.0)
    if abs(last) <= 1e-9 * abs(first):
        sooner = 1.0
    elif first * last < 0:
        sooner = brentq(output, 0.0, 1.0, xtol=1e-14)
    else:
        return system, 0.0
    return system._replace(c=system.c @ expm(-sooner * system.a), d=0.0), sooner


def _bilinear(system: Realisation) -> Realisation:
    """Tustin's rule, less the half sample of delay that the hold accounts for."""
    identity = np.eye(len(system.a))
    inverse = 2 * np.linalg.inv(system.a + identity)
    return system._replace(a=inverse @ (system.a - identity), b=inverse @ system.b)
