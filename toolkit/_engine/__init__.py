"""One run: the space that it searches, the evaluation and ranking of its points, and its journal."""

from ._equalities import score_on_equalities, towards_equalities
from ._evaluator import Evaluator
from ._journal import Journal
from ._noise import Referee
from ._ranking import INFEASIBLE, Stall, clearly_better, score
from ._run import Candidate, Restart, Run, Stop, evaluate_together
from ._space import BOUNDARIES, Box, Space, probes
from ._windows import Window
from ._workers import count_workers
