"""Names for the array types in annotations."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bytes = NDArray[np.uint8]
Array = NDArray[Any]

#: Called now and then with the work done so far and the work in all.
Progress = Callable[[int, int], None]
