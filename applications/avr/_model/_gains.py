"""The names of the controllers and their gains, in parallel and in standard form."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from wildtune._support import Array, InputError, check_choice, check_number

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
SHAPES = {"tf": (0.0, 1e12), "lambda": (0.0, 2.0), "mu": (0.0, 2.0), "b": (0.0, 10.0), "c": (0.0, 10.0)}
WEIGHTS = ("b", "c")
# The value of each gain that leaves its term, or its shaping, out.
NEUTRAL = {
    "kp": 0.0,
    "ki": 0.0,
    "kd": 0.0,
    "kd2": 0.0,
    "tf": 0.0,
    "lambda": 1.0,
    "mu": 1.0,
    "b": 1.0,
    "c": 1.0,
}
_TIMES = {"ti", "td", "td2"}


def as_batch(gains: Gains) -> tuple[tuple[str, ...], Array]:
    """One set of gains in the form that many are scored in: their names, and a row of their values."""
    return tuple(gains), np.array([list(gains.values())])


def parse_controller(name: str) -> str:
    name = name.lower() if isinstance(name, str) else name
    check_choice("controller", name, CONTROLLERS)
    return name


def parse_gains(given: Mapping[str, float] | Sequence[float], controller: str | None = None) -> Gains:
    """Name and check the user's gains. Without a `controller`, their names or their number decide it."""
    if not isinstance(given, Mapping) and np.ndim(given) != 1:
        raise InputError(f"gains must be numbers in a list or a dict, such as [1, 0.5, 0.2], not {given!r}")
    options = [parse_controller(controller)] if controller else list(CONTROLLERS)
    weights = {}
    if isinstance(given, Mapping):
        given = {str(name).lower(): value for name, value in given.items()}
        weights = {name: given.pop(name) for name in WEIGHTS if name in given}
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
    gains = dict(zip(names, values, strict=True)) | weights
    for name, value in gains.items():
        check_gain(name, value)
    return {name: float(value) for name, value in gains.items()}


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
    own = tuple(name for name in gains if name not in WEIGHTS)
    return next(name for name, names in CONTROLLERS.items() if names == own)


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


def derivatives_of(names: Sequence[str]) -> int:
    """How many derivatives a controller with these gains can have."""
    return 2 if {"kd2", "mu"} & set(names) else int("kd" in names)


def pure_derivatives(gains: Gains) -> int:
    """How many more zeros than poles the controller has."""
    if gains.get("tf") or "mu" in gains:
        return 0
    return 2 if gains.get("kd2") else int(bool(gains.get("kd")))
