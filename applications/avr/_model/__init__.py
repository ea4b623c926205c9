"""What is controlled, and the controllers."""

from ._controllers import (
    CONTROLLERS,
    FORMULAS,
    FRACTIONAL_SPAN,
    SHAPES,
    Gains,
    as_settings,
    branches,
    check_gain,
    controller_of,
    parallel_form,
    parse_controller,
    parse_gains,
    pure_derivatives,
    significant,
    standard_form,
    transfer_function,
)
from ._exciter import Exciter, beyond_tangents, saturation, settle, tangents
from ._plant import Loop, Plant, from_model, load_plant
from ._polynomials import Fraction, Roots, product, roots, total, value_at
from ._systems import pade, relative_degree, series, static_gain
