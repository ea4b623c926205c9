"""The figures of given gains, the verdict on them, and what they are compared with."""

from ._assessment import controller_fraction, judge
from ._cautions import POORLY_DAMPED, cautions, harm_on_load
from ._comparison import before, compared, own_label
from ._findings import RINGS, SLOW, CaseResult, UnitResult, worst_step
from ._records import Assessment, Metrics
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
