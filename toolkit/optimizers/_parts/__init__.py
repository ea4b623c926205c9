"""What the optimizers share."""

from ._axes import Axes, Compass
from ._population import Population
