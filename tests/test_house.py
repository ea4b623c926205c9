"""The layout of the project, and what its commands load."""

import ast
import importlib
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from wildtune.applications.cli._app import app

ROOT = Path(__file__).parents[1]
SOURCES = [file for part in ("toolkit", "datasets", "applications") for file in (ROOT / part).rglob("*.py")]
HEAVY = {"numpy", "scipy", "numba", "pandas", "matplotlib", "control", "cv2", "skimage", "joblib"}


def place(words):
    """A module's layer, and the application that it belongs to."""
    if words[0] != "applications":
        return int(words[0] == "datasets"), None
    if len(words) == 1 or words[1].startswith("_"):
        return 2, None
    return (4, None) if words[1] == "cli" else (3, words[1])


def imports(file):
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{file} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_run_one_way_and_no_application_imports_another():
    for file in set(SOURCES) - {ROOT / "toolkit" / "__init__.py"}:  # the root only names its subpackages
        layer, application = place(file.relative_to(ROOT).parts)
        for name in imports(file):
            if name.startswith("wildtune."):
                other_layer, other = place(name.split(".")[1:])
                assert other_layer < layer or (other_layer, other) == (layer, application), (file, name)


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
