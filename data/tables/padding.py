"""Zeros that stand for "no data", before a fund began or after it closed."""

from dataclasses import replace

import numpy as np

from core.checks import Array

from ..history import Kind
from ..notes import Notes, when
from .series_values import Panel

_FEWEST_AFTER_CLOSING = 2  # a lone zero is more likely a typo
_FEWEST_ZERO_RETURNS = 5
# Cash does earn exactly nothing for years. What often loses and seldom stands still does not.
_OFTEN_LOSES = 0.1
_SELDOM_STILL = 0.1


def without_padding(panel: Panel, kind: Kind, notes: Notes) -> Panel:
    is_zero = panel.values == 0
    if not is_zero.any():
        return panel
    values = panel.values.copy(order="K")
    labels = np.arange(1, len(values) + 1) if panel.days is None else panel.days
    for column in np.flatnonzero(is_zero.any(axis=0)):
        name, own = panel.series[column].name, values[:, column]
        zeros, others = np.flatnonzero(is_zero[:, column]), np.flatnonzero(np.abs(own) > 0)
        if not len(others):
            if kind == "prices" and not is_zero.all():
                own[zeros] = np.nan
            continue
        before, after = zeros[zeros < others[0]], zeros[zeros > others[-1]]
        if kind == "returns":
            if len(before) >= _FEWEST_ZERO_RETURNS and _is_lively(own[others[0] :]):
                own[before] = np.nan
                notes.warn(
                    f"{name} is exactly 0 from {when(labels[before[0]])} to {when(labels[before[-1]])}. "
                    "That was taken for the time before it began, and left out.",
                    "runs of zeros",
                )
            continue
        if len(before):
            own[before] = np.nan
            notes.say(f"{name} begins on {when(labels[others[0]])}. The zeros before that were left out.")
        if len(after) >= _FEWEST_AFTER_CLOSING:
            own[after] = np.nan
            notes.warn(
                f"{name} is 0 from {when(labels[after[0]])} on, which was taken to mean that it closed. "
                "If it became worthless, that loss is missing from the figures.",
                "runs of zeros",
            )
    return replace(panel, values=values)


def _is_lively(returns: Array) -> bool:
    returns = returns[~np.isnan(returns)]
    return bool(np.mean(returns < 0) > _OFTEN_LOSES and np.mean(returns == 0) < _SELDOM_STILL)
