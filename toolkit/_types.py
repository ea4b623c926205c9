"""Type aliases shared by every package."""

import os

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
FilePath = str | os.PathLike[str]
