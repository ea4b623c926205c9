"""What gains are judged on, and the search for the best."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._front import Front, find_front, place_of
    from ._judging import (
        POORLY_DAMPED,
        RINGS,
        SLOW,
        Assessment,
        CaseResult,
        Metrics,
        UnitResult,
        before,
        cautions,
        closed_loop,
        compared,
        controller_fraction,
        damping_at,
        harm_on_load,
        judge,
        loaded_model,
        modes,
        open_loop,
        own_label,
        regulator_output,
        response,
        swing,
        worst_step,
    )
    from ._regulator import NothingStable
    from ._search import UNSTABLE, Objective, Search
    from ._task import LABELS, WELL_DAMPED, Task, filtered, parse_specifications
    from ._tune import tuned

__getattr__, __dir__ = lazy_exports(__name__)
