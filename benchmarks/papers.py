"""The figures of docs/papers.md: each paper beside its rivals, centred and moved, with seed 0."""

import sys
from typing import Any

from wildtune.applications import papers

# The rivals are slow, so they make few runs, and none in the tables where one run takes many minutes.
PARTS: dict[str, list[dict[str, Any]]] = {
    "cuttlefish": [
        {"tables": ["5"], "runs": 5, "rival_runs": 2, "moved": True},
        {"tables": ["4", "6"], "runs": 2, "rival_runs": 0},
    ],
    "paddy": [{"rival_runs": 20, "moved": True}],
    "caterpillar": [{"runs": 5, "rival_runs": 1, "moved": True}],
    "sfs": [{"runs": 5, "moved": True}],
}

if __name__ == "__main__":
    for paper in sys.argv[1:] or PARTS:
        for options in PARTS[paper]:
            print(papers.as_text(papers.reproduce(paper, seed=0, **options)), flush=True)
