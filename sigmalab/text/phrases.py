"""The pieces that sentences about one study are made of: its money, its periods, its mixes."""

from collections import defaultdict

from core.charts.base import PALETTE, Look
from core.checks import Named
from core.portfolio.rebalancing import BANDS
from data import CASH
from data.wording import listed, period_name

from ..analysis import Lab, record
from ..analysis.basis import Basis
from ..study.account import SERIES
from ..study.holdings import series_names
from ..study.model import CURRENCIES
from . import formats, names

_MOST_HOLDINGS = 5


def symbol(lab: Lab) -> str:
    return CURRENCIES[lab.study.currency]


def look(lab: Lab) -> Look:
    study = lab.study
    assets = tuple(dict.fromkeys([*study.history.returns.columns, CASH, *series_names(study)]))
    neutral = "" if study.benchmark in study.own_names else study.benchmark
    return Look(assets, symbol(lab), study.mix_names, neutral, tuple(names.of(lab).items()), ((SERIES, PALETTE[19]),))


def money(lab: Lab, amount: float, *, signed: bool = False) -> str:
    return formats.money(amount, symbol(lab), signed=signed)


def about(lab: Lab, amount: float) -> str:
    return money(lab, formats.rounded(amount))


def worth(lab: Lab) -> str:
    """The portfolio value."""
    return money(lab, lab.study.value)


def estimated_amount(lab: Lab, change: float) -> float:
    """What an estimated return comes to on the portfolio value."""
    return float(formats.rounded(change * lab.study.value))


def gain_or_loss(lab: Lab, amount: float) -> str:
    return f"{'loss' if amount < 0 else 'gain'} of {money(lab, abs(amount))}"


def period(lab: Lab, name: str = "") -> str:
    """That of a mix's or an asset's record, or else the sidebar's."""
    return period_name(record.of(lab, name).periods_per_year if name else lab.study.frequency)


def periods(lab: Lab, count: int, name: str) -> str:
    return formats.count(count, period(lab, name))


def span(behind: Basis) -> str:
    return formats.span(behind.dates[0], behind.dates[-1], behind.periods_per_year)


def subject(lab: Lab, name: str) -> str:
    return f"the {name} mix" if name in lab.study.mix_names else name


def opening(lab: Lab, name: str) -> str:
    """The same at the start of a sentence. An asset keeps its own spelling."""
    return f"The {name} mix" if name in lab.study.mix_names else name


def holdings(weights: Named) -> str:
    largest = sorted(weights.items(), key=lambda one: -abs(one[1]))
    return listed((f"{formats.share(round(100 * weight, 1) / 100)} {name}" for name, weight in largest), _MOST_HOLDINGS)


def few_of(shown: int, total: int, how: str = "the largest holdings first") -> str:
    return f"The chart shows {shown} of {total} assets, {how}." if shown < total else ""


def fees(lab: Lab) -> str:
    """Such as "no fee", or "a fee of 1% a year for Current and Proposed"."""
    payers = defaultdict(list)
    for mix in record.mixes(lab):
        payers[lab.study.fee_of(mix)].append(mix)
    parts = [f"{formats.share(fee)} a year for {listed(mixes)}" for fee, mixes in payers.items() if fee]
    return f"a fee of {', and '.join(parts)}" if parts else "no fee"


def rebalanced(lab: Lab) -> str:
    rule, band = lab.study.rebalance, formats.number(100 * lab.study.band, 1).removesuffix(".0")
    ways = {"never": "never rebalanced", BANDS: f"rebalanced when a weight is over {band} points from its target"}
    return ways.get(rule, f"rebalanced {rule}")


def has_fee(lab: Lab) -> bool:
    return any(map(lab.study.fee_of, record.mixes(lab)))
