"""What gains are judged on, and the search for the best."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._assessment import Assessment, Metrics, judge
    from ._bounds import Bounds
    from ._cautions import cautions
    from ._comparison import before, compared, own_label
    from ._objective import UNSTABLE, Objective
    from ._search import NothingStable, search
    from ._specifications import LABELS, WELL_DAMPED, parse_specifications
    from ._task import Task
    from ._traces import open_loop, regulator_output, response

__getattr__, __dir__ = lazy_exports(__name__)
