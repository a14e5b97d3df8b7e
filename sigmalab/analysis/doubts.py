"""What in the data makes the figures less sure than they look."""

import numpy as np
import pandas as pd

from core.portfolio.alignment import limiting_assets
from core.statistics.interval import SerialCorrelation, serial_correlation

from . import markets, record, window
from .lab import Lab, remembered

FEWEST_YEARS = 2
_MOST_STRETCH = 1.03
_MOST_LAG = pd.Timedelta(days=14)  # longer than any exchange closes for a holiday


@remembered
def smoothing(lab: Lab, name: str) -> SerialCorrelation:
    return serial_correlation(record.series(lab, name), max(record.pace(lab, name), 1))


@remembered
def shortening_assets(lab: Lab) -> list[str]:
    """The holdings whose own dates set the mixes'."""
    real, index = window.returns(lab), record.dates(lab)
    if real.index[0] >= index[0] and real.index[-1] <= index[-1]:
        return []
    own = real.filter(record.own_held(lab))
    # A holding that is estimated beyond its own dates does not set them.
    setting = own.loc[:, ~record.estimated_cells(lab)[own.columns].iloc[[0, -1]].any()]
    longest = own.dropna(how="all").index
    if not len(longest) or (longest[0] >= index[0] and longest[-1] <= index[-1]):
        return []
    whole = pd.Series(0.0, longest, name=None)
    return [name for name in limiting_assets(pd.concat([setting.loc[longest], whole], axis=1)) if name in own]


@remembered
def is_set_by_half(lab: Lab) -> bool:
    """Whether the mixes' dates fall short of the data's only because too little of the first mix is real beyond."""
    if not (markets.has_calendar(lab) and lab.study.assumptions.estimate) or years_lost(lab) >= 1:
        return False
    return len(record.first_mix_dates(lab)) < len(window.returns(lab)) - window.holiday(lab)


@remembered
def dropped_periods(lab: Lab) -> int:
    """Those within the mixes' dates on which some holding has no figure."""
    index = record.dates(lab)
    return len(window.returns(lab).loc[index[0] : index[-1]]) - len(index)


@remembered
def stretch(lab: Lab) -> float | None:
    """How many of a holding's periods fit in one of the mixes', where dropped dates make that matter."""
    index = record.dates(lab)
    held = [name for name in record.held(lab) if name in lab.study.assets]
    if not held or record.pace(lab) != lab.study.frequency:  # then a year is counted by the dates
        return None
    real = window.returns(lab)
    within = real.to_numpy()[real.index.slice_indexer(index[0], index[-1]), real.columns.isin(held)]
    found = float(np.median((~np.isnan(within)).sum(axis=0))) / len(index)
    return found if found > _MOST_STRETCH and window.longest_closure(lab) else None


@remembered
def _fetched_ends(lab: Lab) -> dict[str, pd.Timestamp | None]:
    history = lab.study.history
    return {name: history.returns[name].last_valid_index() for name in history.returns if name in history.details}


@remembered
def left_behind(lab: Lab) -> dict[str, pd.Timestamp]:
    """The fetched series held whose prices end before the other fetched ones', with their last dates."""
    ends = _fetched_ends(lab)
    latest = max(filter(None, ends.values()), default=None)
    return {name: end for name in record.own_held(lab) if (end := ends.get(name)) and end < latest - _MOST_LAG}


def is_thin(lab: Lab) -> bool:
    return len(record.dates(lab)) < FEWEST_YEARS * record.pace(lab)


@remembered
def years_lost(lab: Lab) -> float:
    """How much shorter the mixes' dates are than those on which the first mix is half real."""
    known = record.first_mix_dates(lab)
    index = record.dates(lab)
    return float(((known < index[0]) | (known > index[-1])).sum() / lab.study.frequency)
