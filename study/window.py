"""The data as chosen: some assets, some dates, one frequency."""

import math
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, TypeVar

import pandas as pd

from core.alignment import LONGEST_HOLIDAY
from data import History

from . import words
from .model import Study

Result = TypeVar("Result")
MOST_REMEMBERED = 24


class Window:
    """It outlives changes to mixes and settings, and so does the slow work that it remembers."""

    def __init__(self, study: Study) -> None:
        self.choices = self._choices(study)
        self._study = study
        self._remembered: dict[Hashable, tuple[Hashable, Any]] = {}
        self.periods_per_year = study.frequency
        self.period = words.period(study.frequency)
        # How many blanks in a row still mean a closed market, rather than returns that nobody knows.
        self.priced = study.history.kind == "prices"
        self.holiday = LONGEST_HOLIDAY if study.frequency >= 252 else 0
        self.longest_closure = math.inf if self.priced else self.holiday

    @staticmethod
    def _choices(study: Study) -> Hashable:
        return study.history, study.assets, study.start, study.end, study.frequency

    def fits(self, study: Study) -> bool:
        return self.choices == self._choices(study)

    def remember(self, topic: Hashable, inputs: Hashable, compute: Callable[[], Result]) -> Result:
        """Keeps each recent topic's latest result. `inputs` is everything beyond the window that it depends on."""
        kept = self._remembered.pop(topic, None)
        result: Result = kept[1] if kept and kept[0] == inputs else compute()
        self._remembered[topic] = inputs, result
        for stale in list(self._remembered)[:-MOST_REMEMBERED]:
            self._remembered.pop(stale, None)
        return result

    @cached_property
    def _dated(self) -> History:
        return self._study.history.between(self._study.start, self._study.end)

    def starts_unevenly(self, assets: list[str], label: Hashable) -> bool:
        """Whether the returns on this row run from different dates, as they do after one market's holiday."""
        if not self.priced or self.periods_per_year != self._dated.periods_per_year:
            return False
        earlier = self.returns.iloc[: self.returns.index.get_loc(label)]
        present = [asset for asset in assets if asset in earlier]
        previous = (earlier[asset].last_valid_index() if len(earlier) else None for asset in present)
        starts = {last or self._dated.starts.get(asset) for asset, last in zip(present, previous, strict=True)}
        return len(starts - {None}) > 1

    @cached_property
    def returns(self) -> pd.DataFrame:
        """Raises a ValueError, for the user to read, if there is too little to work on."""
        study = self._study
        if not study.assets:
            raise ValueError("No asset is chosen. Pick at least one under Assets in the sidebar.")
        returns = self._dated.at_frequency(study.frequency).returns
        if list(study.assets) != list(returns.columns):
            returns = returns[list(study.assets)]
        if not isinstance(returns.index, pd.DatetimeIndex):
            returns = returns.rename_axis(self.period.capitalize())
        known = returns.notna()
        if known.sum().max() < 2:
            raise ValueError(
                f"σ needs at least 2 whole {self.period}s, and these dates hold {known.sum().max()}. "
                "Widen the dates or choose a finer frequency in the sidebar."
            )
        return returns if known.any(axis=1).all() else returns[known.any(axis=1)]

    def from_start(self, values: pd.DataFrame, start_value: float) -> pd.DataFrame:
        """`values` with a row put in front for the moment before the first return."""
        index = self.returns.index
        at = index.get_loc(values.index[0])
        before = index[at - 1] if at else index[0] - (index[1] - index[0])
        return pd.concat([pd.DataFrame(start_value, [before], values.columns), values]).rename_axis(index.name)

    def span(self, index: pd.Index) -> str:
        return words.span(index[0], index[-1], self.periods_per_year)
