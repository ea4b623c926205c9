"""A study's runs as IOHexperimenter logs them: for each method and problem, a JSON index and a data file."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._support import Array, FilePath, to_json, write_bytes
from .._analysis import Findings, Results
from .._execution import Record

NEVER_FEASIBLE = 1e30  # the format cannot say so, and leaving such runs out would flatter their method
_LOGGER_VERSION = "0.3.22"  # readers tell the layout by the version of ioh that would have written it


def write_iohanalyzer(study: Findings, path: FilePath) -> None:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in _files(study):
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)  # undated, so it repeats
    write_bytes(path, content.getvalue())


def _files(study: Findings) -> Iterator[tuple[str, str]]:
    settings = {method.name: method.settings for method in study.plan.methods}
    for position, method in enumerate(study.methods, start=1):
        folder = f"{position}_{_plain(method)}"
        for number, results in enumerate(study.problems, start=1):
            records = [record for record in results.records if record.method == method]
            runs = [_run(record, results, study.plan.settings.max_evals) for record in records]
            title, dimension = f"f{number}_{_plain(results.problem.name)}", len(results.problem.variables)
            data = f"data_{title}/IOHprofiler_f{number}_DIM{dimension}.dat"
            index = {
                "version": _LOGGER_VERSION,
                "suite": "wildtune",
                "function_id": number,
                "function_name": results.problem.name,
                "maximization": False,
                "algorithm": {"name": method, "info": settings[method]},
                "attributes": ["evaluations", "raw_y"],
                "scenarios": [{"dimension": dimension, "path": data, "runs": [about for about, _ in runs]}],
            }
            yield f"{folder}/IOHprofiler_{title}.json", to_json(index, indent=None) + "\n"
            yield f"{folder}/{data}", "".join(_block(rows) for _, rows in runs)


def _run(record: Record, results: Results, max_evals: int) -> tuple[dict[str, Any], Array]:
    """The run's entry in the index, and its rows of evaluations and gap, down to its last evaluation."""
    spent = record.nfev or max_evals
    gaps = np.clip(results.goal.gaps(record.history[:, 1]), 0, NEVER_FEASIBLE)
    rows = (
        np.column_stack([record.history[:, 0], gaps]) if record.feasible else np.array([[1, NEVER_FEASIBLE]])
    )
    best = {"evals": int(rows[-1, 0]), "y": rows[-1, 1], "x": record.x}
    if rows[-1, 0] < spent:
        rows = np.vstack([rows, [spent, rows[-1, 1]]])
    return {"instance": 1, "evals": spent, "best": best}, rows


def _block(rows: Array) -> str:
    return "evaluations raw_y\n" + "".join(f"{count:.0f} {gap:.10e}\n" for count, gap in rows.tolist())


def _plain(name: str) -> str:
    """A name that any file system takes."""
    return re.sub(r"[^A-Za-z0-9_-]+", "-", name)[:40]
