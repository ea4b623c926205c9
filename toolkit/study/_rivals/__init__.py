"""Other people's optimizers, each under the same count of evaluations as ours."""

from ._base import Rival, penalised
from ._lshade import LSHADE
from ._niapy import Bat, Bees, Genetic, GreyWolf, ParticleSwarm
from ._pycma import CMA
from ._scipy import DifferentialEvolution, DualAnnealing, MultistartSLSQP, RandomSearch
from ._swarms import Butterfly, Crow, Whale

KINDS = (
    RandomSearch, DifferentialEvolution, DualAnnealing, MultistartSLSQP, CMA, LSHADE,
    Genetic, ParticleSwarm, Bees, Bat, GreyWolf, Crow, Whale, Butterfly,
)  # fmt: skip
