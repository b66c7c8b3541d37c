"""The arrays that kernels take. Numba reads the kinds and the numbers of axes from these annotations.

Python runs the kernels too (see `dispatch`), with a memoryview for each array. So they index any array, but
slice only those of one axis, and call nothing of NumPy.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from ...problem.arrays import Floats, Indices, Mask

Floats1 = Annotated[Floats, np.float64, 1]
Floats2 = Annotated[Floats, np.float64, 2]
Floats3 = Annotated[Floats, np.float64, 3]
Floats4 = Annotated[Floats, np.float64, 4]
Indices1 = Annotated[Indices, np.int64, 1]
Indices2 = Annotated[Indices, np.int64, 2]
Indices3 = Annotated[Indices, np.int64, 3]
Mask1 = Annotated[Mask, np.bool_, 1]
Mask2 = Annotated[Mask, np.bool_, 2]
Mask3 = Annotated[Mask, np.bool_, 3]
Unsigned1 = Annotated[NDArray[np.uint32], np.uint32, 1]
"""Numba need not check whether these count from the end."""
