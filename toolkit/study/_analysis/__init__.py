"""What the runs show: summaries, ranks, significance tests and the verdict."""

from ._centre_bias import SOLVED
from ._findings import Findings
from ._results import AREA_STEPS, Results, best_so_far, targets_reached
from ._statistics import Friedman
from ._verdict import counted, seen_from, verdict
