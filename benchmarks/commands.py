"""Whole commands as a user runs them: the first time, when they compile, and afterwards."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from _common import data_folder, show

WILDTUNE = Path(sys.executable).with_name("wildtune")
COMMANDS = [
    "--help",
    "list",
    "avr check --gains 0.657,0.539,0.246",
    "avr tune --seed 0",
    "avr tune --seed 0 --out report",
    "track run Crossing --seed 0",
    "track score wildtune-tracks Crossing",
    "gaze fit grid.csv --seed 0 --out correction.json",
    "gaze apply correction.json grid.csv",
    "gaze quality grid.csv",
    "compare welded_beam spring --seed 0",
    "reproduce cuttlefish --quick --seed 0",
    "demo",
]


def seconds(command: str, folder: Path, cache: str) -> float:
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    start = time.perf_counter()
    subprocess.run([WILDTUNE, *command.split()], cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


def row(command: str, folder: Path) -> list[str]:
    with tempfile.TemporaryDirectory() as cache:
        first, *later = (seconds(command, folder, cache) for _ in range(3))
    return [f"wildtune {command}", f"{first:.1f}", f"{min(later):.1f}"]


if __name__ == "__main__":
    data = data_folder().resolve()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "Crossing").symlink_to(data / "otb" / "Crossing")
        (folder / "grid.csv").symlink_to(min((data / "gaze" / "grids").glob("*/*.csv")))
        rows = [row(command, folder) for command in COMMANDS]
    show("Seconds for a whole command", ["command", "first run", "later runs"], rows)
