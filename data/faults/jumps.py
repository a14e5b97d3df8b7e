"""The shapes that wrong prices leave in a series of log returns, which are called steps here."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from core.checks import Array

from ..notices import Fault, Remedy

HUNDREDFOLD = float(np.log(100))
PENCE_TOLERANCE = 0.3

_NEARBY = 10  # steps on each side that show how rough the market was
_LEAST_NOISE = 0.001
_FEW_STEPS, _UNKNOWN_NOISE = 6, 0.05  # so short a series cannot show that it is calm
_LONGEST_SPIKE = 5  # prices
_ADJACENT = 2  # steps on each side that must be small: a crash comes with other wild days
_SMALL_SHARE = 0.35  # of a spike's height
_LEFT_OVER = 0.25  # the share of its height by which a spike may fail to come back
# A spike is suspect with either of these least heights and, beside it, multiples of the noise around it.
_SUSPECT_SPIKES = ((0.15, 5.0), (0.05, 12.0))
LEAST_SUSPECT_STEP = min(_SUSPECT_SPIKES)[0]


@dataclass(frozen=True)
class Finding:
    """Some faulty steps, and what to add to each of them."""

    fault: Fault
    rows: Array
    corrections: Array
    settled: bool = False  # the evidence is enough to mend it unasked

    def remedy(self, series: tuple[str, ...], steps: Array, dates: Array) -> Remedy:
        """`steps` are as they were before this mend."""
        action: Literal["undo", "mend"] = "undo" if self.settled else "mend"
        moves, factors = np.expm1(steps[self.rows]).tolist(), np.exp(self.corrections).tolist()
        return Remedy(action, self.fault, series, tuple(map(str, dates[self.rows])), tuple(moves), tuple(factors))


@dataclass(frozen=True)
class Spike:
    out: int  # the row of the step away
    back: int
    height: float  # of the smaller step
    noise: float

    def reaches(self, *thresholds: tuple[float, float]) -> bool:
        """Each threshold is a height and a multiple of the noise. A spike that lasts must stand out more."""
        sharpness = self.height / self.noise / (1 if self.back == self.out + 1 else 1.5)
        return any(self.height >= height and sharpness >= multiple for height, multiple in thresholds)

    def finding(self, steps: Array, fault: Fault = "spike", *, settled: bool = False) -> Finding:
        """The price before the spike is carried over it, so growth across it stays as it is."""
        return Finding(fault, np.array([self.out, self.back]), steps[self.out] * np.array([-1, 1]), settled)


def corrected(prices: pd.Series, corrections: Array) -> pd.Series:
    """Prices with a correction added to each step. Only their ratios mean anything afterwards."""
    return prices * np.exp(np.append(0, corrections.cumsum()))


def noise_around(steps: Array, first: int, last: int) -> float:
    """About one σ of the steps on the rougher side of these rows, unmoved by a second fault nearby."""
    sides = (np.sort(np.abs(side)) for side in _beside(steps, first, last, _NEARBY) if len(side))
    least = _LEAST_NOISE if len(steps) > _FEW_STEPS else _UNKNOWN_NOISE
    return max([least, *(float(side[3 * (len(side) - 1) // 4]) for side in sides)])


def find_spikes(steps: Array, thresholds: tuple[tuple[float, float], ...] = _SUSPECT_SPIKES) -> list[Spike]:
    """Prices that leave a calm series and come straight back to it. No two share a step."""
    sizes = np.abs(steps)
    if not (np.diff(np.flatnonzero(sizes >= min(thresholds)[0])) <= _LONGEST_SPIKE).any():
        return []  # as for most series, which are spared the median
    moved = sizes[sizes > 0]
    # A price that seldom trades has calm neighbours whatever it does, so its usual move counts as noise too.
    usual = float(np.partition(moved, len(moved) // 2)[len(moved) // 2]) if len(moved) > _NEARBY else 0.0
    least = min(max(height, multiple * usual) for height, multiple in thresholds)
    spikes, taken = [], set[int]()
    for out, back in _round_trips(steps, np.flatnonzero(sizes >= least)):
        if taken & {out, back}:
            continue
        height = float(min(sizes[out], sizes[back]))
        spike = Spike(out, back, height, max(usual, noise_around(steps, out, back)))
        if spike.reaches(*thresholds) and _stands_alone(steps, spike):
            spikes.append(spike)
            taken |= {out, back}
    return spikes


def pence_switches(steps: Array) -> Finding | None:
    rows = np.flatnonzero(np.abs(np.abs(steps) - HUNDREDFOLD) < PENCE_TOLERANCE)
    return Finding("pence", rows, -np.sign(steps[rows]) * HUNDREDFOLD) if len(rows) else None


def _round_trips(steps: Array, large: Array) -> Iterator[tuple[int, int]]:
    """Neighbours among the large steps that are close together and all but cancel."""
    out, back = large[:-1], large[1:]
    heights = np.minimum(np.abs(steps[out]), np.abs(steps[back]))
    cancel = (back - out <= _LONGEST_SPIKE) & (np.abs(steps[out] + steps[back]) < _LEFT_OVER * heights)
    return zip(out[cancel].tolist(), back[cancel].tolist(), strict=True)


def _stands_alone(steps: Array, spike: Spike) -> bool:
    """The steps beside and inside it are small, or are the same wrong price coming and going again."""
    beside = np.abs(np.concatenate(_beside(steps, spike.out, spike.back, _ADJACENT)))
    small = beside < _SMALL_SHARE * spike.height
    repeats = np.abs(beside / spike.height - 1) < _LEFT_OVER
    inside = np.abs(steps[spike.out + 1 : spike.back])
    return bool(small.any() and (small | repeats).all() and (inside < _SMALL_SHARE * spike.height).all())


def _beside(steps: Array, first: int, last: int, count: int) -> tuple[Array, Array]:
    return steps[max(0, first - count) : first], steps[last + 1 : last + 1 + count]
