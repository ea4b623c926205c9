"""The units of a case as a table, a record and a page."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from wildtune._support import FileFormat, FilePath, table_text, to_json, write_text

from .._model import SET_POINT
from .._tuning import RINGS, SLOW, CaseResult, UnitResult, harm_on_load, response, worst_step
from ._files import check_destination, write_case
from ._tables import Table, figure, heading, listed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = FileFormat("screening")
_DRAWN = 6  # of the worst units


def screening_record(result: CaseResult) -> dict[str, Any]:
    head = {
        "case": str(result.path),
        "success": result.success,
        "message": result.message,
        "seed": result.seed,
    }
    skipped = [asdict(each) for each in result.skipped]
    return FORMAT.stamped(head | {"units": [_unit_record(unit) for unit in result.units], "skipped": skipped})


def _unit_record(unit: UnitResult) -> dict[str, Any]:
    own = (
        "gains",
        "stabiliser",
        "cost",
        "metrics",
        "steps",
        "operating_points",
        "success",
        "message",
        "warnings",
    )
    record = {name: getattr(unit, name) for name in ("bus", "id", "exciter", "findings")}
    present = unit.present and {
        name: getattr(unit.present, name) for name in ("gains", "cost", "metrics", "steps")
    }
    return record | {name: getattr(unit.design, name) for name in own} | {"present": present}


def units_table(result: CaseResult) -> Table:
    """The first figures are the linear model's, and the next two the worst of any step through the limits."""
    on_load = any(unit.design.operating_points for unit in result.units)
    metrics = [
        "overshoot",
        "settling_time",
        "phase_margin",
        "gain_margin",
        *["damping", "mode_frequency"] * on_load,
    ]
    steps = ["overshoot", "settling_time"]
    rows = [
        [
            *(str(unit.bus), unit.id, unit.exciter, ", ".join(unit.findings) or "-"),
            *(figure(getattr(unit.metrics, metric)) for metric in metrics),
            *(figure(worst_step(unit.design, metric)) for metric in steps),
        ]
        for unit in result.units
    ]
    names = [*map(heading, metrics), *(f"worst {heading(metric)}" for metric in steps)]
    return Table(["bus", "id", "exciter", "findings", *names], rows)


def _other_tables(result: CaseResult) -> dict[str, Table]:
    """By their titles."""
    retuned = [
        [
            *(str(unit.bus), unit.id),
            *(
                f"{figure(worst_step(unit.present, name))} to {figure(worst_step(unit.design, name))}"
                for name in ("overshoot", "settling_time")
            ),
            f"{figure(unit.present.metrics.noise_gain)} to {figure(unit.metrics.noise_gain)}",
            listed(unit.gains | (unit.design.stabiliser or {})),
        ]
        for unit in result.units
        if unit.present
    ]
    changes = ["bus", "id", "worst overshoot (%)", "worst settling time (s)", "noise gain", "new settings"]
    return {"Retuned": Table(changes, retuned)} if retuned else {}


def _remarks(result: CaseResult) -> dict[str, list[str]]:
    """By their titles."""
    tuned = result.seed is not None
    remarks = {
        "Still failing": [
            f"{_place(unit)}{unit.design.message}"
            for unit in result.units
            if tuned and not unit.design.success
        ],
        "Warnings": [
            f"{_place(unit)}{note}"
            for unit in result.units
            for note in (*unit.design._task.plant.notes, *unit.design._task.notes, harm_on_load(unit.design))
            if note
        ],
        "Not judged": [f"{_place(each)}{each.reason}" for each in result.skipped],
    }
    return {title: lines for title, lines in remarks.items() if lines}


def _place(unit: Any) -> str:
    return "" if unit.bus is None else f"bus {unit.bus}, id {unit.id or '?'}: "


def screening_summary(result: CaseResult) -> str:
    tables = {"Worst first": units_table(result)} | _other_tables(result)
    parts = [
        table_text([name.replace(" ", "\n") for name in header], rows, title)
        for title, (header, rows) in tables.items()
    ]
    parts += ["\n  ".join([title, *lines]) + "\n" for title, lines in _remarks(result).items()]
    return "\n".join([*parts, result.message])


def write_screening(result: CaseResult, path: FilePath) -> None:
    is_folder, path = check_destination(path, result.path), Path(path)
    kind = "" if is_folder else path.suffix.lower()
    if kind == ".dyr":
        write_case(result._case, [unit.design for unit in result.units if unit.present], path)
    elif kind not in ("", ".json", ".html", ".htm"):
        from wildtune._support import save_figure

        save_figure(_overview(result), path)
    if kind in ("", ".json"):
        write_text(path / "units.json" if is_folder else path, to_json(screening_record(result)) + "\n")
    if kind in ("", ".html", ".htm"):
        _write_page(result, path / "report.html" if is_folder else path)


def _write_page(result: CaseResult, path: Path) -> None:
    from wildtune._support import Page

    page = Page(f"Voltage regulators of {Path(result.path).name}")
    page.verdict(result.message, good=result.success and not any(unit.findings for unit in result.units))
    page.figure(
        _overview(result), "Each stable unit's worst step, and the linear response of the worst units."
    )
    for title, table in ({"Worst first": units_table(result)} | _other_tables(result)).items():
        page.heading(title)
        page.table(*table)
    page.paragraph(
        "Step figures are on open circuit. The worst overshoot and settling time are those of the linear "
        "model and of steps of 2% and 5%, up and down, through the limits."
    )
    for title, lines in _remarks(result).items():
        page.heading(title)
        page.code("\n".join(lines))
    page.save(path)


def _overview(result: CaseResult) -> "Figure":
    from wildtune._support import BLUE, GREY, RED, literal, new_figure

    picture, (left, right) = new_figure(1, 2, size=(10, 4))
    stable = [unit for unit in result.units if unit.design._figures["growth"][0, 0] < 0]
    earlier = [unit.present for unit in result.units if unit.present]
    for designs, colour, label in (
        (earlier, GREY, "present"),
        ([unit.design for unit in stable], BLUE, "tuned"),
    ):
        points = [[worst_step(each, name) for each in designs] for name in ("settling_time", "overshoot")]
        left.plot(*points, "o", color=colour, alpha=0.6, label=label)
    left.axhline(RINGS, color=RED, linestyle="--", linewidth=1)
    left.axvline(SLOW, color=RED, linestyle="--", linewidth=1)
    left.set(
        xlabel="worst settling time (s)", ylabel="worst overshoot (%)", xscale="log" if stable else "linear"
    )
    if earlier:
        left.legend(fontsize="small")
    times = np.linspace(0, 10, 500)
    for unit in stable[:_DRAWN]:
        right.plot(
            times, response(unit.design, SET_POINT, times), label=literal(f"bus {unit.bus}, id {unit.id}")
        )
    right.set(xlabel="time (s)", ylabel="terminal voltage, per unit of step")
    if stable:
        right.legend(fontsize="small")
    return picture
