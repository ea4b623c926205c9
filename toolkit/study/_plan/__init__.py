"""What a study is to do: its problems, its methods and the settings that all runs share."""

from ._centre_bias import AT_ORIGIN, CHECK_DIMENSION, CHECK_EVALS, CHECK_RUNS, CHECKS, MOVED, check_problem
from ._entries import Entry
from ._methods import check_installed, describe_method, is_built_in, method_named, resolve_methods
from ._problems import describe_problem, resolve_problems
from ._records import TARGETS, Goal, MethodInfo, Plan, ProblemInfo, Settings
from ._user_code import UserCode
