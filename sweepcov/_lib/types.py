"""Array types shared by the whole package."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Bits: TypeAlias = NDArray[np.uint8]

#: The type and the last POI of each patrol, in path order: a plan as the kernels see it.
Patrols: TypeAlias = tuple[Ints, Ints]

#: Seconds, or a timedelta of Python, NumPy or pandas.
Time: TypeAlias = float | timedelta | np.timedelta64
Times: TypeAlias = ArrayLike | timedelta | Sequence[Time]
