"""A design in words and tables, for the terminal and the report alike."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from wildtune._support import table_text

from .._model import FORMULAS, FRACTIONAL_SPAN, Gains, controller_of
from .._tuning import LABELS, Assessment, Metrics, compared

_MOST_CORNERS = 16
_CORNER_METRICS = ("overshoot", "rise_time", "settling_time", "phase_margin", "gain_margin", "ms")


class Table(NamedTuple):
    header: list[str]
    rows: list[list[str]]


def summary(design: Assessment) -> str:
    """All that the terminal shows."""
    parts = ["".join(f"{label:<15}{text}\n" for label, text in setting(design))]
    parts.append(table_text(*comparison(compared(design))))
    if len(design.corners) > 1:
        header, rows = corners(design, _MOST_CORNERS)
        stacked = [name.replace(" ", "\n") for name in header]
        parts.append(table_text(stacked, rows, corners_title(design, _MOST_CORNERS)))
    if lines := difference_equation(design):
        parts.append("\n".join(lines) + "\n")
    return "\n".join([*parts, design.message])


def setting(design: Assessment) -> list[tuple[str, str]]:
    """What was asked, and the gains in both forms."""
    task, controller = design._task, controller_of(design.gains)
    criterion = f"{design.criterion.upper()} over {design.horizon:g} s"
    if task.step:
        criterion += f", per unit of a step of {task.step:g} through the limits"
    if task.disturbance_weight:
        criterion += f", plus {task.disturbance_weight:g} times that of a load step"
    lines = [
        ("Model", task.plant.name),
        ("Criterion", f"{criterion}; settling to {task.settling_band:g}%"),
        ("Controller", f"{controller}: {FORMULAS[controller]}"),
        ("Parallel form", _listed(design.gains)),
        ("Standard form", _listed(design.standard_form) if design.gains["kp"] else "none, since kp is zero"),
    ]
    if len(design.corners) > 1:
        lines.insert(1, ("Corners", f"each figure is the worst of {len(design.corners):,} cases"))
    if controller == "fopid":
        band = f"{task.centre / FRACTIONAL_SPAN:g} to {task.centre * FRACTIONAL_SPAN:g} rad/s"
        lines.append(("Powers of s", f"by Oustaloup's filter, from {band}"))
    return lines


def _listed(gains: Gains) -> str:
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
    rows.append([columns[0].criterion.upper(), "", *(_cost(each.cost, each.metrics) for each in columns)])
    for metric in LABELS:
        demand = demands.get(metric)
        cells = [
            figure(getattr(each.metrics, metric))
            + ("*" if demand and each.metrics.stable and demand.keyword in each.failed else "")
            for each in columns
        ]
        rows.append([_heading(metric), demand.demand if demand else "", *cells])
    table = Table(["", "specification", *designs], rows)
    if not demands:
        for row in (table.header, *table.rows):
            del row[1]
    return table


def corners(design: Assessment, most: int) -> Table:
    """The nominal case, then the corners: all of them, or the `most` with the highest cost."""
    nominal, *others = design.corners
    if len(others) > most:
        others = sorted(others, key=lambda corner: -corner.cost)[:most]
    rows = [
        [
            *(f"{value:g}" for value in corner.parameters.values()),
            _cost(corner.cost, corner.metrics) if corner.metrics.stable else "unstable",
            *(figure(getattr(corner.metrics, metric)) for metric in _CORNER_METRICS),
        ]
        for corner in (nominal, *others)
    ]
    names = [key.replace(".", " ").replace("_", " ") for key in nominal.parameters]
    return Table([*names, design.criterion.upper(), *map(_heading, _CORNER_METRICS)], rows)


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
        f"The sampled loop is {'stable' if discrete.stable else 'unstable'}: its largest pole has radius "
        f"{discrete.pole_radius:.9g}. The figures allow for half a sample of delay.",
    ]


def _coefficients(section: Iterable[float]) -> str:
    named = zip(("b0", "b1", "b2", "a0", "a1", "a2"), section, strict=True)
    return ", ".join(f"{name} {value!r}" for name, value in named if name != "a0")


def figure(value: float) -> str:
    return "-" if math.isnan(value) else f"{value:.4g}" if abs(value) < 1e4 else f"{value:.0f}"


def _cost(cost: float, metrics: Metrics) -> str:
    return f"{cost:.6g}" if metrics.stable else "-"


def _heading(metric: str) -> str:
    label, unit = LABELS[metric]
    return f"{label} ({unit.strip()})" if unit else label
