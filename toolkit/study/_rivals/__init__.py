"""Other people's optimizers, each under the same count of evaluations as ours."""

from ._base import Rival, penalised
from ._niapy import Bat, Bees, Genetic, GreyWolf, ParticleSwarm
from ._pycma import CMA
from ._scipy import DifferentialEvolution, DualAnnealing, RandomSearch, _slsqp

KINDS = (RandomSearch, DifferentialEvolution, DualAnnealing, CMA, Genetic, ParticleSwarm, Bees, Bat, GreyWolf)
