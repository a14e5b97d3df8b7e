"""How large a column's numbers are, and how far they move from row to row."""

import numpy as np

from core.checks import Array

_SAMPLE = 250


def known(values: Array) -> Array:
    unknown = np.isnan(values)
    return values[~unknown] if unknown.any() else values


def typical_size(values: Array) -> float:
    """The median size of the values that are not zero, from an even sample of them."""
    sizes = np.abs(values[:: len(values) // _SAMPLE + 1])
    sizes = np.sort(sizes[sizes > 0])
    return float(sizes[(len(sizes) - 1) // 2]) if len(sizes) else 0.0


def typical_step(values: Array) -> float:
    """The median move between the latest positive values, as a share of their level."""
    recent = values[-_SAMPLE:]
    steps = np.sort(np.abs(np.diff(np.log(recent[recent > 0]))))
    if not len(steps):
        return np.inf
    return float(steps[len(steps) // 2] + steps[(len(steps) - 1) // 2]) / 2
