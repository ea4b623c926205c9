"""How a loop behaves: its responses, margins, modes and sampled form."""

from ._closed_loop import close_loop, judge_stability, numerator_of, response_curve
from ._frequency_response import FrequencyResponse
from ._measures import CRITERIA, FIGURES, Request, measure_all, unmeasured
from ._modes import SWINGS, least_damped, poles_on_load
from ._sampled import Discrete, discretise
from ._simulation import (
    EFFORT_COLUMN,
    REGULATOR_COLUMN,
    TIME_COLUMN,
    VOLTAGE_COLUMN,
    as_curve,
    measure_steps,
    simulate,
    steady_state,
)
