"""The bounds that a search has unless the user gives others, and the gains that it starts from."""

from collections.abc import Sequence

from ..._model import Gains, Role, Unit, derivatives_of, significant
from .._task import Task, pole_cancellation, simc, ziegler_nichols
from ._bounds import Bounds, Span

_ORDERS = (0.5, 1.5)
_HIGH_GAIN = 500.0  # leaves an error of about 0.2%, so more would only harm the damping on load
_SHORTEST = 0.02  # s: a few steps of a stability program, below which it mistreats a time constant

_LEAD, _LAG = (_SHORTEST, 1.0), (_SHORTEST, 0.15)
STABILISER_BOUNDS = Bounds(
    {"ks": (1.0, 100.0), "tw": (10.0, 10.0), "t1": _LEAD, "t2": _LAG, "t3": _LEAD, "t4": _LAG},
    {"ks": 0.1, "t1": 0.01, "t2": 0.01, "t3": 0.01, "t4": 0.01},
)


def controller_bounds(task: Task, names: Sequence[str], least_filter: float) -> Bounds:
    """From the plant's frequency response, with its sign."""
    sizes = [each.sizes(derivatives_of(names)) for each in task.frequency_responses]
    small = {name: min(each[name][0] for each in sizes) for name in sizes[0]}
    large = {name: max(each[name][1] for each in sizes) for name in sizes[0]}

    def span(name: str) -> Span:
        if name not in small:
            return _ORDERS
        if name == "tf":
            low = max(_rough(small[name]), least_filter)
            return low, _rough(max(large[name], 10 * low))
        low, high = _rough(small[name] / 100) if name == "ki" else 0.0, _rough(large[name])
        return (low, high) if task.frequency_response.sign > 0 else (-high, 0.0 - low)

    return Bounds({name: span(name) for name in names}, small)


def weight_bounds(names: Sequence[str]) -> Bounds:
    return Bounds(dict.fromkeys(("b", "c") if "kd" in names else ("b",), (0.0, 1.0)), {})


def starts_for(task: Task, present: Gains | None, derivative: bool) -> list[Gains]:
    """What an engineer would try first. For a controller, the last is gentle enough for any stable plant."""
    if unit := task.plant.unit:
        return [_equivalent(unit, present or unit.settings)]
    response, loop = task.frequency_response, task.plant.nominal
    rule = simc(loop, derivative) if task.for_service else None
    rules = [
        present,
        rule and rule.gains | {"b": 0.4, "c": 0.0},
        ziegler_nichols(response, derivative),
        *(pole_cancellation(loop, radians / response.reach(), derivative) for radians in (2, 8)),
        {name: response.sign * response.sizes(0)[name][0] for name in ("kp", "ki")},
    ]
    return [each for each in rules if each]


def unit_bounds(unit: Unit) -> Bounds:
    """Around the settings in service, since their scale depends on the hardware."""
    roles, settings = unit.roles, _equivalent(unit, unit.settings)
    gain = next(abs(settings[name]) for name, role in roles.items() if role is Role.GAIN)
    gain = gain or max(map(abs, settings.values()))
    integrates = Role.INTEGRAL in roles.values() or unit.exciter.model == "EXPIC1"

    def span(role: Role, value: float) -> Span:
        low, high = {
            Role.GAIN: (gain / 50, 10 * gain if integrates else max(1.25 * gain, min(4 * gain, _HIGH_GAIN))),
            Role.INTEGRAL: ((abs(value) or gain) / 100, max(10 * value, 5 * gain)),
            Role.DERIVATIVE: (0.0, max(10 * value, 2 * gain)),
            Role.FILTER: (_SHORTEST, 1.0),
            Role.LEAD: (0.1, 10.0),  # a shorter one would lower the noise gain only on paper
            Role.LAG: (_SHORTEST, 50.0),
            Role.LEAD_RATIO: (0.01, 5.0),
            Role.RATE_GAIN: (0.0, max(0.5, 4 * value)),
            Role.RATE_TIME: (0.1, 5.0),
        }[role]
        return min(_rough(low), value) if value > 0 else _rough(low), max(_rough(high), value)

    spans = {name: span(role, settings[name]) for name, role in roles.items()}
    return Bounds(spans, {name: low or high / 300 for name, (low, high) in spans.items()})


def _equivalent(unit: Unit, settings: Gains) -> Gains:
    """The same settings, with each block that a zero bypasses put in and made to do nothing."""
    settings, before = dict(settings), ""
    for name, role in unit.roles.items():
        if settings[name] == 0 and role in (Role.LAG, Role.FILTER, Role.RATE_TIME):
            settings[before], settings[name] = (
                (1.0 if role is Role.LAG else 0.0),
                (0.1 if role is Role.FILTER else 1.0),
            )
        before = name
    return settings


def _rough(value: float) -> float:
    return significant(value, 2)
