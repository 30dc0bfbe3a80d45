"""Names for the array types that every layer passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Dates = NDArray[np.datetime64]

DAY, MONTH = np.timedelta64(1, "D"), np.timedelta64(1, "M")  # NumPy 2.5 deprecates adding a bare number to a date
