"""What is controlled, and the controllers."""

from ._case import Case, Change, Skipped
from ._controllers import DENOMINATOR, EFFORT, FEEDBACK, FRACTIONAL_SPAN, LOAD, SET_POINT
from ._declaration import Device, Role
from ._diagram import (
    GRIP_INPUT,
    PAST_INPUT,
    STEP_INPUT,
    Linearised,
    Tape,
    eliminate,
    evaluate,
    new_slopes,
    settle,
)
from ._gains import (
    CONTROLLERS,
    FORMULAS,
    NEUTRAL,
    SHAPES,
    WEIGHTS,
    Gains,
    as_batch,
    check_gain,
    controller_of,
    derivatives_of,
    parallel_form,
    parse_controller,
    parse_gains,
    pure_derivatives,
    significant,
    standard_form,
)
from ._grid import OperatingPoint, operating_points
from ._loop import Loop
from ._plant import Plant, extra_parameters, from_model, from_unit, is_case, load_plant
from ._polynomials import Fraction, Roots, product, roots, total, value_at
from ._stabilisers import STABILISER, parse_stabiliser
from ._systems import pade, relative_degree, series, static_gain
from ._unit import Unit
from ._unit_tables import unit_text
