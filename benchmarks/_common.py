"""What the benchmarks share."""

import os
import subprocess
import sys
import time
import venv
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TypeVar

from wildtune.applications.cli._console import print_table

Result = TypeVar("Result")


def data_folder() -> Path:
    """The folder of real data. Without one, the benchmark ends here and says why."""
    if not os.environ.get("WILDTUNE_DATA"):
        print("Skipped: WILDTUNE_DATA is not set, so there is no real data to measure on.")
        sys.exit(0)
    return Path(os.environ["WILDTUNE_DATA"])


def cpu_seconds(work: Callable[[], Result]) -> tuple[float, Result]:
    """This process's CPU time for a call, and what the call returned."""
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def show(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print_table(header, rows, title)


def peer_python(name: str, *requirements: str) -> Path:
    """The interpreter of a private environment, for a peer whose requirements conflict with ours."""
    home = Path(__file__).resolve().parents[1] / f".venv-{name}"
    python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = home / "installed.txt"
    if not stamp.exists() or stamp.read_text() != " ".join(requirements):
        venv.create(home, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", *requirements], check=True)
        stamp.write_text(" ".join(requirements))
    return python
