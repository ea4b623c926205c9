"""Models of how the target looks, which score the candidates of a search."""

from ._fused import Fused
from ._kernel_histogram import KernelHistogram, PaperKernelHistogram
from ._model import Appearance, Detection
