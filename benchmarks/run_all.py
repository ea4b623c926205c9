"""Runs every benchmark in this folder, one after another, each on one thread."""

import os
import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    here = Path(__file__)
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
    failed = []
    for script in sorted(here.parent.glob("[!_]*.py")):
        if script != here:
            print(f"== {script.name} ==\n", flush=True)
            if subprocess.run([sys.executable, script], env=environment).returncode:
                failed.append(script.name)
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)
