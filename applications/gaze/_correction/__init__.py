"""From fixations at known targets to a map that corrects gaze, and from several maps to a timeline."""

from ._drift import BREAK, CHECK, fit_timeline
from ._eye import EyeFit
from ._fixations import Fixations, find_fixations, usable_rows
from ._maps import BlendedMap, Frame, Map, NearestMap, Share, SmoothMap
from ._models import MODELS, PUBLISHED, Solver, fit_eye, smooth_cost
from ._objective import Distances
from ._timeline import Stage, Timeline, Timelines
