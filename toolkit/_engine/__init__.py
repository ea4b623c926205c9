"""One run: the space that it searches, the evaluation and ranking of its points, and its journal."""

from ._equalities import score_on_equalities
from ._evaluator import Evaluator, count_workers
from ._journal import Journal
from ._ranking import Stall, clearly_better, score
from ._run import Candidate, Run, Stop
from ._space import BOUNDARIES, Box, Space, probes
