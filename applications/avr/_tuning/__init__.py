"""What gains are judged on, and the search for the best."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._assessment import controller_fraction, judge
    from ._cautions import POORLY_DAMPED, cautions, harm_on_load
    from ._comparison import before, compared, own_label
    from ._findings import RINGS, SLOW, CaseResult, UnitResult, worst_step
    from ._front import Front, find_front, place_of
    from ._objective import UNSTABLE, Objective
    from ._records import Assessment, Metrics
    from ._regulator import NothingStable
    from ._safeguards import filtered
    from ._search import Search
    from ._specifications import LABELS, WELL_DAMPED, parse_specifications
    from ._task import Task
    from ._traces import (
        closed_loop,
        damping_at,
        loaded_model,
        modes,
        open_loop,
        regulator_output,
        response,
        swing,
    )
    from ._tune import tuned

__getattr__, __dir__ = lazy_exports(__name__)
