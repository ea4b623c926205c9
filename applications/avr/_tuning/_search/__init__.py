"""The search for gains: its bounds, its objective and its safeguards."""

from ._baseline import Baseline
from ._bounds import Bounds, Span, parse_bounds
from ._derived_bounds import STABILISER_BOUNDS, controller_bounds, starts_for, unit_bounds, weight_bounds
from ._escalation import Escalation
from ._objective import UNSTABLE, Objective
from ._safeguards import NOISE_RATIO, damped_on_load, damped_poles, load_allowance
from ._search import Found, Search, rated
from ._service_cost import slowness
