"""How a loop behaves: its responses, margins and sampled form."""

from . import _nonlinear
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
from ._nonlinear import measure_steps
from ._sampled import Discrete, discretise
from ._state_space import in_state_space
