"""What the optimizers share."""

from ._axes import Axes, AxesSelector
from ._population import Population
