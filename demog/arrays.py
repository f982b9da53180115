"""Array conventions shared by every kernel.

Draws are the leading axis. A parameter is a column ``(draws, 1)``, a curve is ``(draws, ages)`` and a result is
``(draws,)``. An axis of length 1 stands for a value that all draws share.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Numeric = Array | float


def column(value: Numeric) -> Array:
    """One value per draw, shaped to broadcast against ages."""
    return np.asarray(value).reshape(-1, 1)


def age_grid(count: int, draws: int) -> Array:
    """Ages 0 to ``count - 1`` for each draw.

    Draws vary fastest in memory, and NumPy keeps that layout in all that is computed from the grid. Its inner
    loops then run over thousands of draws instead of a few dozen ages, which is several times faster.
    """
    grid = np.empty((draws, count), order="F")
    grid[:] = np.arange(count)
    return grid


def sum_before(values: Array) -> Array:
    """At each age, the sum of ``values`` over the younger ages."""
    total = np.zeros_like(values)
    if values.flags.c_contiguous:
        np.cumsum(values[..., :-1], axis=-1, out=total[..., 1:])
    else:  # np.cumsum would walk one draw at a time, across the memory layout
        for age in range(1, values.shape[-1]):
            np.add(total[..., age - 1], values[..., age - 1], out=total[..., age])
    return total


def read_only(values: Array) -> Array:
    """A view that callers cannot write to."""
    view = np.asarray(values).view()
    view.flags.writeable = False
    return view
