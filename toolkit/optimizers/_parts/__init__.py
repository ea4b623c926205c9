"""What the optimizers share."""

from ._axes import Axes, AxesSelector
from ._covariance import Covariance, unit_vectors
from ._momentum import Momentum
from ._population import Population
from ._step_size import StepSize
