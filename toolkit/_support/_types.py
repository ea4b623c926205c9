"""Type aliases shared by every package. Importing them does not import NumPy."""

import os
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Array = NDArray[np.float64]
    Mask = NDArray[np.bool_]
else:
    Array = Mask = Any

FilePath = str | os.PathLike[str]
