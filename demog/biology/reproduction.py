"""Maturity and fecundity at age."""

import numpy as np

from demog.arrays import Array

ROUNDING = 1e-9  # so that 12.1 + 0.9 counts as age 13


def ogive(x: Array, x50: Array, slope: Array) -> Array:
    """Share mature at age or length ``x``: ``1 / (1 + exp(-slope (x - x50)))``."""
    with np.errstate(over="ignore"):
        return 1 / (1 + np.exp((x50 - x) * slope))


def ogive_slope(x50: Array, x95: Array) -> Array:
    """The slope of the ogive that passes 50% at ``x50`` and 95% at ``x95``."""
    return np.log(19) / (x95 - x50)


def knife_edge(age: Array, first: Array) -> Array:
    """1 from age ``first``, 0 before it."""
    return (age >= first - ROUNDING).astype(float)


def linear_litter(size: Array, intercept: Array, slope: Array) -> Array:
    """``intercept + slope size``; females too small for the line to be positive bear none."""
    return np.maximum(intercept + slope * size, 0)


def from_table(age: Array, values: Array, first_age: int, before: Array | float) -> Array:
    """Read ``values`` (draws, entries), which start at ``first_age``, at any age.

    Between whole ages the table is interpolated. Older ages keep the last entry, and ages a year or more short
    of the first take ``before``.
    """
    padded = np.hstack([np.broadcast_to(before, (len(values), 1)), values, values[:, -1:]])
    position = age - (first_age - 1)
    position = np.minimum(np.maximum(np.where(np.isnan(position), 0, position), 0), values.shape[1])
    whole = position.real.astype(int)
    rows = np.arange(len(values))[:, None]
    return padded[rows, whole] + (position - whole) * (padded[rows, whole + 1] - padded[rows, whole])


def age_at_half(values: Array, first_age: int, level: Array | float) -> Array:
    """The age at which a table first reaches ``level``, by interpolation; NaN if it never does.

    A table that jumps from nothing to its peak in one year is a knife edge at the later age.
    """
    padded = np.hstack([np.zeros((len(values), 1)), values])
    reached = padded >= level
    index = np.argmax(reached, axis=1)[:, None]
    above, below = (np.take_along_axis(padded, i, axis=1) for i in (index, index - 1))
    jump = (below == 0) & (above == padded.max(axis=1, keepdims=True))
    age = first_age - 1 + index - np.where(jump, 0, (above - level) / (above - below))
    return np.where(index > 0, age, np.nan)
