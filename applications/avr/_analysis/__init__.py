"""How a loop behaves: its responses, margins and sampled form."""

from ._frequency_response import FrequencyResponse
from ._linear import step_response
from ._measures import (
    CRITERIA,
    DISTURBED,
    EFFORT,
    FIGURES,
    VOLTAGE,
    Request,
    close_loop,
    measure_all,
    numerator_of,
)
from ._nonlinear import (
    EFFORT_COLUMN,
    REGULATOR_COLUMN,
    TIME_COLUMN,
    VOLTAGE_COLUMN,
    as_curve,
    measure_steps,
    simulate,
)
from ._sampled import Discrete, discretise
from ._state_space import in_state_space
