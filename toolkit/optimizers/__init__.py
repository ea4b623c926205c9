"""The optimizers, by class and by name. To add one, write its file and import it here."""

from .._engine import Box
from . import _registry
from ._ask_tell import AskTell
from ._auto import Auto
from ._base import Optimizer, advance
from ._cat_swarm import CatSwarm
from ._cat_swarm_classic import ClassicCatSwarm
from ._caterpillar import Caterpillar
from ._cuttlefish import Cuttlefish
from ._driver import drive
from ._fractal import FractalSearch
from ._local import KINDS, LocalSearch
from ._method import MAX_POPULATION, Method
from ._paddy import PaddyField
from ._registry import get, names, parse_option
from ._sfs import SFS

_option = parse_option

__all__ = ["Box", "Method", "Optimizer", "get", "names"]
__all__ += _registry.register(globals().values())
