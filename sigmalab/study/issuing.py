"""The record that a study keeps of its reports."""

from dataclasses import replace
from datetime import date

from .model import Study
from .report import Issued

MOST_KEPT = 200


def valued_on(study: Study) -> date | None:
    """The day on which the first mix had its value. None for data without dates."""
    last = study.extent[1]
    return (study.statement and study.statement.valued) or (last if isinstance(last, date) else None)


def as_it_stands(study: Study, day: date | None, year: tuple[float, float] | None = None) -> Issued | None:
    weights, valued, statement = study.weights(study.first), valued_on(study), study.statement
    total = sum(weights.values())
    if valued is None or total <= 0:
        return None
    held = [study.holding(symbol) for symbol, weight in weights.items() if weight]
    return Issued(
        day,
        valued,
        study.currency,
        {one.symbol: weights[one.symbol] / total * study.value for one in held},
        {one.symbol: one.series for one in held if one.series},
        tuple(one.symbol for one in held if one.stand_in),
        statement.number if statement and statement.value else 0,
        statement.repriced if statement else 0.0,
        *(year or ()),
    )


def with_issued(study: Study, new: Issued | None) -> Study:
    """A report that is made again on one day, on the same prices, takes the place of the first."""
    if new is None:
        return study
    others = [
        one for one in study.issued if (one.day, one.valued, one.statement) != (new.day, new.valued, new.statement)
    ]
    return replace(study, issued=(*others, new)[-MOST_KEPT:])


def before_renewal(study: Study, today: date, fresh_days: int) -> Study:
    """Old values that no report has recorded are kept, so that there is something to review against."""
    valued = valued_on(study)
    is_due = study.statement and not study.issued and valued and (today - valued).days > fresh_days
    return with_issued(study, as_it_stands(study, None)) if is_due else study


def to_review(study: Study) -> Issued | None:
    """The latest record whose prices are older than today's."""
    valued = valued_on(study)
    earlier = [one for one in study.issued if valued and one.valued < valued and one.currency == study.currency]
    return earlier[-1] if earlier else None
