"""The controllers. Each is a case of ``kp + ki / s^lambda + kd D + kd2 D^2``.

``D`` is ``s / (1 + tf s)``, or ``s^mu`` in the fractional controller.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from wildtune._support import Array, InputError, check_choice, check_number, compiled

from ._polynomials import Fraction, linear, product, total

Gains = dict[str, float]

CONTROLLERS = {
    "pi": ("kp", "ki"),
    "pid": ("kp", "ki", "kd"),
    "pidf": ("kp", "ki", "kd", "tf"),
    "pidd2": ("kp", "ki", "kd", "kd2"),
    "pidd2f": ("kp", "ki", "kd", "kd2", "tf"),
    "fopid": ("kp", "ki", "kd", "lambda", "mu"),
}
FORMULAS = {
    "pi": "kp + ki/s",
    "pid": "kp + ki/s + kd s",
    "pidf": "kp + ki/s + kd s/(1 + tf s)",
    "pidd2": "kp + ki/s + kd s + kd2 s^2",
    "pidd2f": "kp + ki/s + kd s/(1 + tf s) + kd2 s^2/(1 + tf s)^2",
    "fopid": "kp + ki/s^lambda + kd s^mu",
}
# The range of each parameter that shapes a term. The others multiply one.
SHAPES = {"tf": (0.0, 1e12), "lambda": (0.0, 2.0), "mu": (0.0, 2.0)}
FRACTIONAL_SPAN = 1000.0  # powers of s are matched from this factor below a centre frequency to this above
_FRACTIONAL_ORDER = 11
_TIMES = {"ti", "td", "td2"}
_SLOTS = ("kp", "ki", "kd", "kd2", "tf", "lambda", "mu")


def parse_controller(name: str) -> str:
    name = name.lower() if isinstance(name, str) else name
    check_choice("controller", name, CONTROLLERS)
    return name


def parse_gains(given: Mapping[str, float] | Sequence[float], controller: str | None = None) -> Gains:
    """Name and check the user's gains. Without a `controller`, their names or their number decide it."""
    if not isinstance(given, Mapping) and np.ndim(given) != 1:
        raise InputError(f"gains must be numbers in a list or a dict, such as [1, 0.5, 0.2], not {given!r}")
    options = [parse_controller(controller)] if controller else list(CONTROLLERS)
    if isinstance(given, Mapping):
        given = {str(name).lower(): value for name, value in given.items()}
        given = _from_standard(given) if _TIMES & set(given) else {"kp": 0.0, "ki": 0.0, **given}
        fits = [option for option in options if set(CONTROLLERS[option]) == set(given)]
    else:
        fits = [option for option in options if len(CONTROLLERS[option]) == len(given)]
    if len(fits) != 1:
        forms = "; ".join(f"{option} takes {', '.join(CONTROLLERS[option])}" for option in fits or options)
        cause = "fit two controllers, so name one" if fits else "do not fit the controller"
        raise InputError(f"these {len(given)} gains {cause}: {forms}")
    names = CONTROLLERS[fits[0]]
    values = [given[name] for name in names] if isinstance(given, Mapping) else given
    for name, value in zip(names, values, strict=True):
        check_gain(name, value)
    return {name: float(value) for name, value in zip(names, values, strict=True)}


def _from_standard(given: Gains) -> Gains:
    for name, value in given.items():
        check_choice("gain of the standard form", name, ["kp", *sorted(_TIMES), *SHAPES])
        if (name, value) != ("ti", math.inf):
            check_gain(name, value)
    if not given.get("kp") or given.get("ti") == 0:
        raise InputError("in the standard form kp and ti cannot be zero; leave out ti for no integral action")
    return parallel_form({"ti": math.inf, **given})


def check_gain(name: str, value: float, label: str | None = None) -> None:
    check_number(label or name, value, *SHAPES.get(name, (-1e30, 1e30)))


def controller_of(gains: Gains) -> str:
    return next(name for name, names in CONTROLLERS.items() if names == tuple(gains))


def standard_form(gains: Gains) -> Gains:
    """The same controller with kp outside the bracket, to a digit more. A missing time is infinite."""

    digits = 1 + max(next(n for n in range(5, 18) if significant(gain, n) == gain) for gain in gains.values())

    def ratio(above: float, below: float) -> float:
        return significant(above / below, digits) if below else math.inf

    form = {"kp": gains["kp"], "ti": ratio(gains["kp"], gains["ki"])}
    form |= {"t" + name[1:]: ratio(gains[name], gains["kp"]) for name in ("kd", "kd2") if name in gains}
    return form | {name: gains[name] for name in SHAPES if name in gains}


def parallel_form(standard: Gains) -> Gains:
    """The inverse of `standard_form`, for a kp that is not zero."""
    kp = standard["kp"]
    form = {"kp": kp, "ki": kp / standard["ti"]}
    form |= {"k" + name[1:]: kp * standard[name] for name in ("td", "td2") if name in standard}
    return form | {name: standard[name] for name in SHAPES if name in standard}


def significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def pure_derivatives(gains: Gains) -> int:
    """How many more zeros than poles the controller has."""
    if gains.get("tf") or "mu" in gains:
        return 0
    return 2 if gains.get("kd2") else int(bool(gains.get("kd")))


def as_settings(names: Sequence[str], points: Array, centre: float) -> Array:
    """Rows for the kernels: every slot, then the fractional band's centre, or 0 for whole powers of s."""
    settings = np.zeros((len(points), len(_SLOTS) + 1))
    for column, name in enumerate(names):
        settings[:, _SLOTS.index(name)] = points[:, column]
    if "mu" in names:
        settings[:, -1] = centre
    return settings


@compiled()
def _oustaloup(gain: float, power: float, centre: float) -> Fraction:
    """Oustaloup's rational stand-in for ``gain s^power``."""
    numerator, denominator = linear(0.0, gain * (centre * FRACTIONAL_SPAN) ** power), linear(0.0, 1.0)
    for cell in range(_FRACTIONAL_ORDER):
        zero = centre * FRACTIONAL_SPAN ** ((2 * cell + 1 - power) / _FRACTIONAL_ORDER - 1)
        pole = centre * FRACTIONAL_SPAN ** ((2 * cell + 1 + power) / _FRACTIONAL_ORDER - 1)
        numerator, denominator = (
            product(numerator, linear(1.0, zero)),
            product(denominator, linear(1.0, pole)),
        )
    return numerator, denominator


@compiled()
def branches(setting: Array) -> tuple[Fraction, Fraction]:
    """What acts on the error, and what acts on its integral."""
    kp, ki, kd, kd2, tf, integral_order, derivative_order, centre = setting
    one = linear(0.0, 1.0)[1:]
    if centre:
        numerator, lag = _oustaloup(kd, derivative_order, centre)
        integral = _oustaloup(ki, 1 - integral_order, centre)
    else:
        lag = product(one, linear(tf, 1.0))
        numerator, integral = linear(kd, 0.0), (linear(0.0, ki)[1:], one)
    if kd2:
        numerator = total(product(numerator, lag), product(linear(kd2, 0.0), linear(1.0, 0.0)))
        lag = product(lag, lag)
    return (total(numerator, product(linear(0.0, kp), lag)), lag), integral


@compiled()
def transfer_function(setting: Array) -> Fraction:
    """The controller's numerator and denominator. With ki zero it has no integrator."""
    (numerator, denominator), (above, below) = branches(setting)
    if setting[1] == 0:
        return numerator, denominator
    below = product(below, linear(1.0, 0.0))
    return total(product(numerator, below), product(above, denominator)), product(denominator, below)
