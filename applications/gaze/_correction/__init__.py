"""From fixations at known targets to a map that corrects gaze."""

from ._eye import EyeFit, pair_eyes
from ._fixations import Fixations, find_fixations, usable_rows
from ._maps import Frame, Map, NearestMap, SmoothMap
from ._models import MODELS, PUBLISHED, Solver, fit_map, held_out, smooth_cost, supported_model
from ._objective import Distances
