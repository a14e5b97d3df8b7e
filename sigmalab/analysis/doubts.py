"""What in the data makes the figures less sure than they look."""

from core.alignment import limiting_assets
from core.interval import SerialCorrelation, serial_correlation

from . import record, weights, window
from .lab import Lab, remembered

FEWEST_YEARS = 2
_MOST_STRETCH = 1.03


@remembered
def smoothing(lab: Lab, name: str) -> SerialCorrelation:
    return serial_correlation(record.series(lab, name), lab.study.frequency)


@remembered
def shortening_assets(lab: Lab) -> list[str]:
    """The holdings whose own dates set the mixes'."""
    return limiting_assets(window.with_cash(lab)[weights.held(lab)])


def dropped_periods(lab: Lab) -> int:
    """Those within the mixes' dates on which some holding has no figure."""
    index = record.shared(lab).index
    return len(window.returns(lab).loc[index[0] : index[-1]]) - len(index)


@remembered
def stretch(lab: Lab) -> float | None:
    """How many of a holding's periods fit in one of the mixes', where dropped dates make that matter."""
    index = record.shared(lab).index
    held = [name for name in weights.held(lab) if name in lab.study.assets]
    found = window.returns(lab).loc[index[0] : index[-1], held].count().median() / len(index)
    return found if found > _MOST_STRETCH and window.longest_closure(lab) else None


def is_thin(lab: Lab) -> bool:
    return len(record.shared(lab)) < FEWEST_YEARS * lab.study.frequency
