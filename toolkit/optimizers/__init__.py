"""The optimizers, by class and by name. To add one, write its file and import it here."""

from wildtune._space import Box as Box
from wildtune.optimizers import _registry
from wildtune.optimizers._auto import Auto as Auto
from wildtune.optimizers._base import Optimizer as Optimizer
from wildtune.optimizers._cat_swarm import CatSwarm as CatSwarm
from wildtune.optimizers._cat_swarm_classic import ClassicCatSwarm as ClassicCatSwarm
from wildtune.optimizers._caterpillar import Caterpillar as Caterpillar
from wildtune.optimizers._cuttlefish import Cuttlefish as Cuttlefish
from wildtune.optimizers._fractal import FractalSearch as FractalSearch
from wildtune.optimizers._method import Method as Method
from wildtune.optimizers._paddy import PaddyField as PaddyField
from wildtune.optimizers._registry import get as get
from wildtune.optimizers._registry import names as names
from wildtune.optimizers._sfs import SFS as SFS

__all__ = ["Box", "Method", "Optimizer", "get", "names"]
__all__ += _registry.register(globals().values())
