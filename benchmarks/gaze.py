"""Gaze correction on real recordings, judged at targets that it was not fitted on, and its speed.

Run ``WILDTUNE_DATA=... python benchmarks/gaze.py``. With ``--scale 10`` the files are ten times
the usual size.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from _common import cpu_seconds, data_folder, show
from scipy.interpolate import RBFInterpolator
from scipy.ndimage import binary_dilation
from skimage.transform import estimate_transform

from wildtune._support._types import Array
from wildtune.applications import gaze
from wildtune.datasets import read_gaze, synthetic_gaze

MODELS = ("auto", "offset", "affine", "polynomial", "per-target", "per-target:paper")
METHODS = ("auto", "sfs", "cuttlefish", "paddy", "caterpillar", "cat-swarm")
NINE = [6 * row + column for row in (0, 3, 5) for column in (0, 3, 5)]
WITH_PANDAS = (
    "import sys, pandas; table = pandas.read_table(sys.argv[1]); "
    "table.join(table.iloc[:, 1:5].add_suffix('_corrected') + 10).to_csv(sys.argv[2], sep='\\t', index=False)"
)

Fitter = Callable[[Array, Array], Callable[[Array], Array]]


class Split(NamedTuple):
    """Samples and targets to fit on, and visits to judge at: each is samples and their one target."""

    samples: Array
    targets: Array
    visits: list[tuple[Array, Array]]


def grids(folder: Path) -> Iterator[list[Split]]:
    """Fit on nine of 36 targets and judge at each visit to the others, with the valid eyes averaged."""
    for path in sorted(folder.glob("*/*.csv")):
        if not path.stat().st_size:
            continue
        recording = read_gaze(path)
        samples = np.ma.masked_invalid(list(recording.eyes.values())).mean(axis=0).filled(np.nan)
        seen, ids, targets = np.isfinite(samples[:, 0]), recording.target_ids, recording.targets
        fitted = np.isin(ids, NINE)
        if len(set(ids[fitted & seen])) >= 7:
            visits = [(samples[[row]], targets[row]) for row in np.flatnonzero(seen & ~fitted)]
            yield [Split(samples[fitted & seen], targets[fitted & seen], visits)]


def validations(folder: Path) -> Iterator[list[Split]]:
    """Leave out each of nine targets, each eye apart, without the 100 ms around a missing sample."""
    for path in sorted(folder.glob("*.tsv")):
        recording = read_gaze(path)
        step = np.median(np.diff(np.loadtxt(path, skiprows=1, usecols=0)))
        ids, targets = recording.target_ids, recording.targets
        for samples in recording.eyes.values():
            used = (ids > 0) & ~binary_dilation(np.isnan(samples[:, 0]), iterations=round(100 / step))
            parts = [(used & (ids != each), used & (ids == each)) for each in np.unique(ids[used])]
            yield [Split(samples[fit], targets[fit], [(samples[out], targets[out][0])]) for fit, out in parts]


def error_ratio(fitter: Fitter, splits: list[Split]) -> float:
    """Corrected over raw error, each the mean distance from a visit's mean gaze to its target."""
    raw = corrected = 0.0
    for split in splits:
        correct = fitter(split.samples, split.targets)
        for samples, target in split.visits:
            raw += np.linalg.norm(samples.mean(axis=0) - target)
            corrected += np.linalg.norm(correct(samples).mean(axis=0) - target)
    return corrected / raw


def ours(model: str, samples: Array, targets: Array) -> Callable[[Array], Array]:
    return gaze.fit(samples, targets, model=model, seed=0).apply


def peer(kind: str, samples: Array, targets: Array) -> Callable[[Array], Array]:
    """What NumPy, scikit-image or SciPy fits to each target's median."""
    places = np.unique(targets, axis=0)
    medians = np.array([np.median(samples[(targets == place).all(axis=1)], axis=0) for place in places])
    if kind == "NumPy median offset":
        return lambda points: points + np.median(places - medians, axis=0)
    if kind == "scikit-image affine":
        return estimate_transform("affine", medians, places)
    return RBFInterpolator(medians, places)


def accuracy(folder: Path) -> None:
    protocols = [list(grids(folder / "grids")), list(validations(folder / "validation"))]
    fitters: dict[str, Fitter] = {model: partial(ours, model) for model in MODELS}
    for kind in ("NumPy median offset", "scikit-image affine", "SciPy thin-plate spline"):
        fitters[kind] = partial(peer, kind)
    rows = [["floor for auto", "0.850", "7.0%", "0.650", ""]]
    for name, fitter in fitters.items():
        rows.append([name])
        for protocol in protocols:
            ratios = np.array([error_ratio(fitter, splits) for splits in protocol])
            rows[-1] += [f"{np.exp(np.log(ratios).mean()):.3f}", f"{np.mean(ratios > 1.1):.1%}"]
    header = ["model", f"grids ({len(protocols[0])})", "worse", f"validation ({len(protocols[1])})", "worse"]
    show("Corrected over raw error (geometric mean), and the share made over 10% worse", header, rows)


def fit_speed(folder: Path) -> None:
    recording = read_gaze(folder / "validation" / "EyeLink_1000+_left_1000Hz.tsv")
    samples, targets = recording.eyes["left"], recording.targets
    best = gaze.fit(recording, seed=0, max_evals=100_000).apply(samples)
    rows = []
    for method in METHODS:
        runs = [cpu_seconds(partial(gaze.fit, samples, targets, method=method, seed=s)) for s in range(5)]
        gap = max(np.nanmax(np.abs(correction.apply(samples) - best)) for _, correction in runs)
        rows.append([method, f"{max(seconds for seconds, _ in runs):.2f}", "1.00", f"{gap:.1g}"])
    header = ["method", "CPU seconds", "floor", "pixels from the best fit"]
    show("A nine-target fit with its cross-validation, the worst of five seeds", header, rows)


def file_speed(scale: float) -> None:
    recording = synthetic_gaze(seed=0)
    cells = np.hstack([*recording.eyes.values(), recording.targets])
    lines = ["\t".join(f"{value:.1f}" for value in row) for row in cells]
    with tempfile.TemporaryDirectory() as scratch:
        correction, table, out = (Path(scratch, name) for name in ("fit.json", "raw.tsv", "corrected.tsv"))
        wildtune = ["-m", "wildtune.applications.cli", "gaze"]
        jobs: list[tuple[str, int, list[str | Path]]] = [
            ("gaze fit", 20_000, [*wildtune, "fit", table, "--out", correction]),
            ("gaze quality", 20_000, [*wildtune, "quality", table]),
            ("gaze apply", 360_000, [*wildtune, "apply", correction, table, "--out", out]),
            ("gaze apply", 3_600_000, [*wildtune, "apply", correction, table, "--out", out]),
            ("pandas, adding an offset", 360_000, ["-c", WITH_PANDAS, table, out]),
        ]
        rows = []
        for name, usual, command in jobs:
            count = round(usual * scale)
            with table.open("w") as file:
                file.write("time\tleft_x\tleft_y\tright_x\tright_y\ttarget_x\ttarget_y\n")
                file.writelines(f"{time}\t{lines[time % len(lines)]}\n" for time in range(count))
            rows.append([name, f"{count:,}", *measured(command)])
    show("Whole commands on two synthetic eyes", ["command", "rows", "CPU seconds", "peak MB"], rows)


def measured(arguments: list[str | Path]) -> tuple[str, str]:
    """A command's CPU time and peak memory. A small launcher keeps this process's memory out of the count."""
    launcher = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True); "
        "used = resource.getrusage(resource.RUSAGE_CHILDREN); print(used[0] + used[1], used.ru_maxrss)"
    )
    seconds, peak = subprocess.check_output(
        [sys.executable, "-c", launcher, sys.executable, *arguments]
    ).split()
    return f"{float(seconds):.1f}", f"{int(peak) / (1e6 if sys.platform == 'darwin' else 1e3):.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the number of rows in each file")
    scale = parser.parse_args().scale
    folder = data_folder() / "gaze"
    warnings.simplefilter("ignore", UserWarning)
    accuracy(folder)
    fit_speed(folder)
    if os.name == "posix":
        file_speed(scale)


if __name__ == "__main__":
    main()
