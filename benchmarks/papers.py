"""The figures of docs/papers.md: each paper beside its rivals, centred and moved, with seed 0."""

import sys
from typing import Any

from wildtune.applications import papers

ODD_FUNCTIONS = ["f1 beale", "f3", "f5", "f7", "f9", *(f"f{number}" for number in range(11, 26, 2))]

# The rivals are slow, so they make few runs, and none in the tables where one run takes many minutes.
PARTS: dict[str, list[dict[str, Any]]] = {
    "cuttlefish": [
        {"tables": ["5"], "runs": 5, "rival_runs": 1, "moved": True},
        {"tables": ["4", "6"], "quick": True, "rival_runs": 0},
    ],
    "paddy": [
        {"tables": ["I", "II", "IV", "VI", "VII"], "rival_runs": 20, "moved": True},
        {"tables": ["III", "V"], "runs": 10},
    ],
    "caterpillar": [{"rival_runs": 0, "moved": True}, {"rows": ODD_FUNCTIONS, "runs": 1, "moved": True}],
    "sfs": [{"moved": True}],
}

if __name__ == "__main__":
    for paper in sys.argv[1:] or PARTS:
        for options in PARTS[paper]:
            print(papers.as_text(papers.reproduce(paper, seed=0, **options)), flush=True)
