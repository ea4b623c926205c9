"""A design in words and tables, for the terminal and the report alike."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from wildtune._support import table_html, table_text

from .._model import FORMULAS, FRACTIONAL_SPAN, WEIGHTS, Gains, controller_of
from .._tuning import LABELS, Assessment, compared

_MOST_CORNERS = 16
_CORNER_METRICS = ("overshoot", "rise_time", "settling_time", "phase_margin", "gain_margin", "ms")


class Table(NamedTuple):
    header: list[str]
    rows: list[list[str]]


def summary(design: Assessment) -> str:
    """All that the terminal shows."""
    parts = ["".join(f"{label:<15}{text}\n" for label, text in setting(design))]
    designs = compared(design)
    parts.append(table_text(*comparison(designs)))
    parts += [table_text(*table, title) for title, table in details(designs).items()]
    if len(design.corners) > 1:
        header, rows = corners(design, _MOST_CORNERS)
        stacked = [name.replace(" ", "\n") for name in header]
        parts.append(table_text(stacked, rows, corners_title(design, _MOST_CORNERS)))
    if lines := difference_equation(design):
        parts.append("\n".join(lines) + "\n")
    return "\n".join([*parts, design.message])


def summary_html(design: Assessment) -> str:
    return table_html(*comparison(compared(design)), design.message)


def setting(design: Assessment) -> list[tuple[str, str]]:
    """What was asked, and the gains in both forms."""
    task = design._task
    criterion = f"{design.criterion.upper()} over {design.horizon:g} s"
    if task.step:
        criterion += f", per unit of a step of {task.step:g} through the limits"
    if task.disturbance_weight:
        criterion += f", plus {task.disturbance_weight:g} times that of a load step"
    lines = [
        ("Model", task.plant.name),
        ("Criterion", f"{criterion}; settling to {task.settling_band:g}%"),
        *([("Settings", listed(design.gains))] if task.plant.unit else _controller(design)),
    ]
    if len(design.corners) > 1:
        lines.insert(1, ("Corners", f"each figure is the worst of {len(design.corners):,} cases"))
    if task.points:
        stabiliser = task.plant.nominal.stabiliser
        lines.append(
            (
                "Stabiliser",
                listed(design.stabiliser)
                if design.stabiliser
                else stabiliser.model
                if stabiliser
                else "none",
            )
        )
    return lines


def _controller(design: Assessment) -> Iterator[tuple[str, str]]:
    name, centre = controller_of(design.gains), design._task.centre
    yield "Controller", f"{name}: {FORMULAS[name]}"
    if set(WEIGHTS) & set(design.gains):
        yield "Set point", "the proportional term sees b times it, and the derivative c times it"
    yield "Parallel form", listed(design.gains)
    yield "Standard form", listed(design.standard_form) if design.gains["kp"] else "none, since kp is zero"
    if name == "fopid":
        yield (
            "Powers of s",
            f"by Oustaloup's filter, from {centre / FRACTIONAL_SPAN:g} to {centre * FRACTIONAL_SPAN:g} rad/s",
        )


def listed(gains: Gains) -> str:
    return ", ".join(f"{name} {value:.12g}" for name, value in gains.items())


def comparison(designs: Mapping[str, Assessment]) -> Table:
    """A column for each design. A star marks a figure that fails its specification."""
    columns = list(designs.values())
    demands = {each.metric: each for each in columns[0]._task.specifications}
    rows = [
        [name, "", *(f"{each.gains[name]:.12g}" if name in each.gains else "-" for each in columns)]
        for name in dict.fromkeys(name for each in columns for name in each.gains)
    ]
    rows.append(["stable", "", *("yes" if each.metrics.stable else "NO" for each in columns)])
    rows.append([columns[0].criterion.upper(), "", *(_cost(each.cost) for each in columns)])
    for metric in LABELS if columns[0].operating_points else [*LABELS][:-2]:
        demand = demands.get(metric)
        cells = [
            figure(getattr(each.metrics, metric))
            + "*" * bool(demand and each.cost < math.inf and demand.miss(each._figures[:, 0]).max() > 0)
            for each in columns
        ]
        rows.append([heading(metric), demand.demand if demand else "", *cells])
    table = Table(["", "specification", *designs], rows)
    if not demands:
        for row in (table.header, *table.rows):
            del row[1]
    return table


def details(designs: Mapping[str, Assessment]) -> dict[str, Table]:
    """By their titles: the design's steps and operating points, each beside those of the present gains."""
    shown = {
        name: each for index, (name, each) in enumerate(designs.items()) if not index or name == "present"
    }
    first, tables = next(iter(shown.values())), {}
    if any(step.size != first._task.step for step in first.steps):
        pairs = {
            name: {f"{100 * step.size:+g}%": step for step in each.steps} for name, each in shown.items()
        }
        tables["Steps through the limits"] = _side_by_side("step", pairs, ("overshoot", "settling_time"))
    if first.operating_points:
        points = {
            name: {point.place: point for point in each.operating_points} for name, each in shown.items()
        }
        tables["On load"] = _side_by_side("operating point", points, ("damping", "mode_frequency"))
    return tables


def _side_by_side(label: str, designs: Mapping[str, Mapping[str, object]], metrics: tuple[str, ...]) -> Table:
    columns = [(metric, name) for metric in metrics for name in designs]
    rows = [
        [key, *(figure(getattr(designs[name].get(key), metric, math.nan)) for metric, name in columns)]
        for key in next(iter(designs.values()))
    ]
    names = [heading(metric) + f"\n{name}" * (len(designs) > 1) for metric, name in columns]
    return Table([label, *names], rows)


def corners(design: Assessment, most: int) -> Table:
    """The nominal case, then the corners: all of them, or the `most` with the highest cost."""
    nominal, *others = design.corners
    if len(others) > most:
        others = sorted(others, key=lambda corner: -corner.cost)[:most]
    rows = [
        [
            *(f"{value:g}" for value in corner.parameters.values()),
            _cost(corner.cost) if corner.metrics.stable else "unstable",
            *(figure(getattr(corner.metrics, metric)) for metric in _CORNER_METRICS),
        ]
        for corner in (nominal, *others)
    ]
    names = [key.replace(".", " ").replace("_", " ") for key in nominal.parameters]
    return Table([*names, design.criterion.upper(), *map(heading, _CORNER_METRICS)], rows)


def corners_title(design: Assessment, most: int) -> str:
    count = len(design.corners) - 1
    shown = "each corner" if count <= most else f"the worst {most} of {count:,} corners"
    return f"The nominal case, then {shown}"


def difference_equation(design: Assessment) -> list[str]:
    """The discrete coefficients with every digit, since poles near 1 need them all."""
    if (discrete := design.discrete) is None:
        return []
    series = ", in sections that each feed the next" if len(discrete.sections) > 1 else ""
    return [
        f"Sampled every {discrete.sample_time:g} s, by Tustin's rule{series}:",
        "  u[k] = b0 e[k] + b1 e[k-1] + b2 e[k-2] - a1 u[k-1] - a2 u[k-2]",
        *(f"  {_coefficients(section)}" for section in discrete.sections),
        *["Those act on minus the measured voltage. Add these, on the set point:"]
        * bool(discrete.setpoint_sections),
        *(f"  {_coefficients(section)}" for section in discrete.setpoint_sections or ()),
        f"The sampled loop is {'stable' if discrete.stable else 'unstable'}: its largest pole has radius "
        f"{discrete.pole_radius:.9g}. The figures allow for half a sample of delay.",
    ]


def _coefficients(section: Iterable[float]) -> str:
    named = zip(("b0", "b1", "b2", "a0", "a1", "a2"), section, strict=True)
    return ", ".join(f"{name} {value!r}" for name, value in named if name != "a0")


def figure(value: float) -> str:
    return "-" if math.isnan(value) else f"{value:.4g}" if abs(value) < 1e4 else f"{value:.0f}"


def _cost(cost: float) -> str:
    return f"{cost:.6g}" if cost < math.inf else "-"


def heading(metric: str) -> str:
    label, unit = LABELS[metric]
    return f"{label} ({unit.strip()})" if unit else label
