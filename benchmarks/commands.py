"""Whole commands as a user runs them: the first time, when they compile, and afterwards.

Argument: the `wildtune` command of another version, to time beside this one.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from _common import data_folder, show

WILDTUNE = Path(sys.executable).with_name("wildtune")
COMPILING = ("avr check", "avr tune --seed", "track run", "demo")
COMMANDS = [
    "--help",
    "list",
    "avr check --gains 0.657,0.539,0.246",
    "avr tune --seed 0",
    "avr tune --out report --seed 0",
    "track run Crossing --seed 0",
    "track score wildtune-tracks Crossing",
    "gaze fit grid.csv --seed 0 --out correction.json",
    "gaze apply correction.json grid.csv",
    "gaze quality grid.csv",
    "compare welded_beam spring --seed 0",
    "compare welded_beam spring --seed 0 --workers 1",
    "reproduce cuttlefish --quick --seed 0",
    "demo",
]


def seconds(program: Path, command: str, folder: Path) -> float:
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    start = time.perf_counter()
    subprocess.run([program, *command.split()], cwd=folder, env=environment, check=True, capture_output=True)
    return time.perf_counter() - start


def first_and_later(program: Path, command: str, folder: Path) -> list[str]:
    first = ""
    if command.startswith(COMPILING):
        shutil.rmtree(folder / "cache", ignore_errors=True)
        first = f"{seconds(program, command, folder):.1f}"
    return [first, f"{min(seconds(program, command, folder) for _ in range(2)):.1f}"]


def workplace(folder: Path) -> Path:
    data = data_folder().resolve()
    folder.mkdir()
    (folder / "Crossing").symlink_to(data / "otb" / "Crossing")
    (folder / "grid.csv").symlink_to(min((data / "gaze" / "grids").glob("*/*.csv")))
    return folder


if __name__ == "__main__":
    programs, rows = [WILDTUNE, *(Path(word).absolute() for word in sys.argv[1:2])], []
    with tempfile.TemporaryDirectory() as scratch:
        folders = {program: workplace(Path(scratch, str(index))) for index, program in enumerate(programs)}
        for command in COMMANDS:
            cells = [cell for each in programs for cell in first_and_later(each, command, folders[each])]
            rows.append([f"wildtune {command}", *cells])
            print(*rows[-1], file=sys.stderr)
    header = ["command", "first run", "later runs", "the other's first", "the other's later"]
    show("Seconds for a whole command", header[: 1 + 2 * len(programs)], rows)
