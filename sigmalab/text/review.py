"""What has happened since the last report."""

import math
from datetime import date

import pandas as pd

from core.charts import grids
from core.charts.base import Chart
from data import CASH
from data.wording import listed

from ..analysis import Lab, record, review
from ..analysis.review import Review
from . import formats
from .formats import percent
from .phrases import about, look, money, worth

TITLE = "Since your last report"
TARGET = "Target"
OTHERS = "All others"
_SAME_WEEK, _LEAST_DRIFT, _NOTABLE = 7, 0.005, 0.002


def _day(day: date) -> str:
    return formats.when(day, 365)


def _signed(lab: Lab, amount: float) -> str:
    return money(lab, formats.rounded(float(amount)), signed=True)


def answer(lab: Lab, past: Review, whose: str = "the") -> str:
    then = past.then
    is_its_day = then.day and (then.day - then.valued).days <= _SAME_WEEK
    since = f"Since the report of {_day(then.day)}" if then.day and is_its_day else f"Since {_day(then.valued)}"
    if math.isnan(past.change):
        return f"{since}, the value has gone from {money(lab, then.value)} to {worth(lab)}. Too few prices say why."
    verb, amount = "gained" if past.change >= 0 else "lost", about(lab, abs(past.gains.sum()))
    rival = f", against {percent(past.benchmark, 1, signed=True)} for {record.benchmark(lab)}"
    rival *= not math.isnan(past.benchmark)
    return f"{since}, {whose} holdings have {verb} {amount}, or {percent(past.change, 1, signed=True)}{rival}."


def against_the_range(past: Review) -> str:
    if past.stated_range is None or math.isnan(past.change):
        return ""
    (low, high), length = past.stated_range, formats.duration((past.until - past.then.valued).days, 365)
    side = "below" if past.change < low else "above" if past.change > high else "inside"
    ends = f"{percent(low, 1, signed=True)} to {percent(high, 1, signed=True)}"
    return f"That is {side} the range that was stated, which for {length} is {ends}, 19 times in 20."


def _largest_gains(past: Review) -> pd.Series:
    return past.gains.dropna().sort_values(key=abs, ascending=False)


def movers(lab: Lab, past: Review) -> str:
    parts = [f"{symbol} ({_signed(lab, gain)})" for symbol, gain in _largest_gains(past).head(3).items()]
    return f"It was moved most by {listed(parts)}." if len(parts) > 1 else ""


def value(lab: Lab, past: Review) -> str:
    if math.isnan(past.paid_in):
        return "Some holdings have been left out since, so the two values cannot be compared."
    if not (review.follows_prices(lab) or past.paid_in):
        return "No shares are known, so the value and the weights are still as typed, apart from the drift."
    said = f"The value went from {money(lab, past.then.value)} to {worth(lab)}."
    if past.paid_in:
        way = "in" if past.paid_in > 0 else "out"
        said += f" Prices do not explain {about(lab, abs(past.paid_in))} of that, which counts as money {way}."
    if past.uncounted >= _NOTABLE * lab.study.value:
        said += f" About {about(lab, past.uncounted)}, mostly income, is not in it until a new statement shows it."
    elif past.uncounted <= -_NOTABLE * lab.study.value:
        said += f" About {about(lab, -past.uncounted)} of that is no return: the file's prices were below the market's."
    return said


def drift(lab: Lab) -> str:
    share, proposal = review.drift(lab), record.proposal(lab)
    target = f"the target, {proposal}" if proposal else "the mix that was held then"
    if not share >= _LEAST_DRIFT:
        return f"The holdings are still at {target}."
    moved, verb = about(lab, share * lab.study.value), "reach" if proposal else "restore"
    return f"The holdings are {percent(share, 1)} away from {target}. Moving {moved} would {verb} it."


def sentences(lab: Lab, past: Review) -> list[str]:
    return list(filter(None, [against_the_range(past), movers(lab, past), value(lab, past), drift(lab)]))


def key(lab: Lab, past: Review) -> str:
    unknown = list(past.gains.index[past.gains.isna()])
    standing = [symbol for symbol in past.then.stand_ins if symbol not in unknown]
    parts = [
        f"The return is that of what was held on {_day(past.then.valued)}, to {_day(past.until)}, with income and "
        "before fees. The effect of any trades since counts as money in or out.",
        f"There are no prices for {listed(unknown, 4)} over those dates, so the return leaves that out."
        * bool(unknown),
        f"For {listed(standing, 4)} it is an estimate, from a stand-in." * bool(standing),
        "The benchmark has no prices for those dates." * bool(record.benchmark(lab) and math.isnan(past.benchmark)),
    ]
    return " ".join(filter(None, parts))


def _trade(lab: Lab, symbol: str, amount: float) -> str:
    verbs = ("Add", "Use") if symbol == CASH else ("Buy", "Sell")
    return f"{verbs[amount < 0]} {about(lab, abs(amount))}" if abs(amount) >= 1 else ""


def table(lab: Lab, most: int | None = None) -> pd.DataFrame:
    """The furthest from the target first."""
    gaps = review.gaps(lab).iloc[:most]
    trades = [_trade(lab, symbol, amount) for symbol, amount in gaps["trade"].items()]
    shares = gaps[["now", "target"]].map(lambda share: percent(share, 1))
    return shares.set_axis(["Now", TARGET], axis=1).assign(**{"To get there": trades})


def chart(lab: Lab, past: Review, most: int = 8) -> Chart:
    gains = _largest_gains(past)
    shown = (
        gains.head(most) if len(gains) <= most else pd.concat([gains[:most], pd.Series({OTHERS: gains[most:].sum()})])
    )
    return grids.bars(shown.to_frame(lab.study.first), look(lab).colours([lab.study.first]), "Gain or loss", "money")
