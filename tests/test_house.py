"""The layout of the project, and what its commands load."""

import importlib
import subprocess
import sys

import pytest
import typer

from wildtune.applications.cli._app import app

HEAVY = {"numpy", "scipy", "numba", "pandas", "matplotlib", "control", "cv2", "skimage", "joblib"}


def commands(command=None, words=()):
    yield words
    for name, inner in getattr(command or typer.main.get_command(app), "commands", {}).items():
        yield from commands(inner, (*words, name))


@pytest.mark.parametrize("words", list(commands()), ids=" ".join)
def test_every_help_has_an_example(cli, words):
    assert " ".join(["Example: wildtune", *words]) in " ".join(cli(*words, "--help").stdout.split())


def libraries_loaded(*words, folder):
    command = [sys.executable, "-X", "importtime", "-m", "wildtune.applications.cli", *words]
    log = subprocess.run(command, capture_output=True, text=True, check=True, cwd=folder).stderr
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()} & HEAVY


@pytest.mark.parametrize(
    ("command", "needed"),
    [
        ("--help", ""),
        ("avr tune --help", ""),
        ("avr model", ""),
        ("avr check --gains 1,0.5,0.2", "numpy scipy numba"),
        ("compare spring --runs 2 --max-evals 100", "numpy scipy pandas"),
    ],
)
@pytest.mark.slow
def test_a_command_loads_only_what_it_needs(tmp_path, command, needed):
    assert libraries_loaded(*command.split(), folder=tmp_path) <= set(needed.split())


PUBLIC_NAMES = {
    "": "InputError Problem Study compare datasets functions minimize optimizers",
    ".optimizers": "Auto Box CatSwarm Caterpillar ClassicCatSwarm Cuttlefish FractalSearch Method Optimizer "
    "PaddyField SFS get names",
    ".functions": "names problem",
    ".datasets": "Clip GazeRecording avr_models read_boxes read_clips read_gaze synthetic_clip "
    "synthetic_gaze write_boxes",
    ".applications.avr": "Design Metrics check tune",
    ".applications.engineering": "names problem",
    ".applications.gaze": "Correction Quality Screen fit problem quality",
    ".applications.learning": "Clustering Network",
    ".applications.tracking": "Score Track Tracker score track",
}


@pytest.mark.parametrize("package", PUBLIC_NAMES)
def test_no_released_name_is_lost(package):
    module = importlib.import_module(f"wildtune{package}")
    assert set(PUBLIC_NAMES[package].split()) <= {name for name in module.__all__ if hasattr(module, name)}


def test_no_two_kinds_of_file_export_one_name():
    """`datasets` takes all their names, so one would hide the other."""
    names = [
        name
        for kind in ("_avr", "_gaze", "_video")
        for name in dir(importlib.import_module(f"wildtune.datasets.{kind}"))
    ]
    assert sorted(names) == sorted(set(names))
