"""Block diagrams: their signals and blocks, the arrays that they become, and the kernel that reads those."""

from ._blocks import (
    UNLIMITED,
    Limits,
    at_rest,
    integrator,
    lag,
    lead_lag,
    limit,
    limiter,
    pid,
    rate,
    state,
    transfer,
)
from ._fractions import polynomials
from ._kernel import eliminate, evaluate, new_slopes, settle
from ._signals import (
    LOAD,
    STEP,
    Diagram,
    Signal,
    Value,
    Variable,
    cosine,
    delayed,
    maximum,
    minimum,
    rectified,
    root,
    sine,
)
from ._system import Linearised, System
from ._tape import GRIP_INPUT, PAST_INPUT, STEP_INPUT, Tape
