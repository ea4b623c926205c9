"""A design as files."""

import os
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from wildtune._support import (
    FileFormat,
    FilePath,
    InputError,
    check_output,
    interpreting,
    to_json,
    write_bytes,
    write_text,
)

from .._model import Case, Change, controller_of
from .._tuning import Assessment

FORMAT = FileFormat("design")
_PAGES, _PICTURES = (".html", ".htm"), (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_PICTURE_NAMES = (
    "step",
    "disturbance",
    "effort",
    "limits",
    "modes",
    "damping",
    "swing",
    "bode",
    "corners",
    "convergence",
)


def as_record(design: Assessment) -> dict[str, Any]:
    """What ``--json`` prints and ``design.json`` holds."""
    task = design._task
    public = {each.name: getattr(design, each.name) for each in fields(design) if each.name[0] != "_"}
    asked = {name: getattr(task, name) for name in ("step", "disturbance_weight", "settling_band")}
    head: dict[str, Any] = {"model": task.plant.name}
    if unit := task.plant.unit:
        head |= {"controller": None, "bus": unit.bus, "id": unit.id, "exciter": unit.exciter.model}
    else:
        head["controller"] = controller_of(design.gains)
    return FORMAT.stamped(head | public | asked)


def check_destination(path: FilePath, model: FilePath | None) -> bool:
    """Refuse a place that cannot be written or that holds the model, and say whether it is a folder."""
    suffix = Path(path).suffix.lower()
    if suffix == ".dyr" and (
        model is None or Path(model).suffix.lower() == ".toml" or not Path(model).is_file()
    ):
        raise InputError("only a unit of a .dyr file can be written to a .dyr file", path)
    if suffix in (".dyr", ".json", *_PAGES, *_PICTURES) and not Path(path).is_dir():
        check_output(path, model)
        return False
    if Path(path).is_file() or (
        suffix[1:].isalpha() and not Path(path).is_dir() and os.fspath(path)[-1] != os.sep
    ):
        check_output(path, model)
        raise InputError("name a folder, or a file that ends in .dyr, .html, .json, .png, .svg or .pdf", path)
    for name in (
        "report.html",
        "design.json",
        "units.json",
        "front.json",
        "front.png",
        *(f"{picture}.png" for picture in _PICTURE_NAMES),
    ):
        check_output(Path(path, name), model)
    return True


@interpreting()
def write(design: Assessment, path: FilePath) -> None:
    is_folder, path = check_destination(path, design._task.plant.source), Path(path)
    if not is_folder and path.suffix.lower() == ".dyr":
        if not design.metrics.stable:
            raise InputError("these settings are unstable, so they were not written", path)
        write_case(design._task.plant.case, [design], path)
        return
    if is_folder or path.suffix.lower() == ".json":
        write_text(path / "design.json" if is_folder else path, to_json(as_record(design)) + "\n")
        if not is_folder:
            return

    from wildtune._support import save_figure

    from . import _page, _plots

    if not is_folder and path.suffix.lower() in _PICTURES:
        save_figure(_plots.step_picture(design), path)
        return
    page, pictures = _page.page(design)
    page.save(path / "report.html" if is_folder else path)
    for name, png in pictures.items() if is_folder else ():
        write_bytes(path / f"{name}.png", png)


def write_case(case: Case | None, designs: Sequence[Assessment], path: FilePath) -> None:
    """The ``.dyr`` file again, with the settings of these designs of its units."""
    assert case is not None
    changes = [
        Change(unit, each.gains, each.stabiliser) for each in designs if (unit := each._task.plant.unit)
    ]
    write_bytes(path, case.rewritten(changes))
