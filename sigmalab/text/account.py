"""The account's own history."""

from functools import partial

import pandas as pd

from core.charts.base import PALETTE, Chart
from core.charts.lines import lines
from data import InputError
from data.transactions.model import OPENING, STARTS_LATE
from data.wording import listed

from ..analysis import Lab, account, figures, record
from ..analysis.account import Lived
from ..study.account import SERIES, Account
from ..study.model import CURRENCIES, Study
from . import formats
from .formats import percent
from .phrases import look
from .saving import PAID_IN, RETURNS

_NOTABLE_LOAN = 0.05  # of the value
_NOTABLE_SUM = 1.0


def _account(lab: Lab) -> Account:
    assert lab.study.account
    return lab.study.account


def _money(lab: Lab, amount: float) -> str:
    return formats.money(amount, CURRENCIES.get(_account(lab).currency, ""))


def _runs(lab: Lab) -> tuple[dict[str, Lived], str]:
    """And why the benchmark is missing, if it is."""
    try:
        return {SERIES: account.own(lab), str(record.benchmark(lab)): account.in_the_benchmark(lab)}, ""
    except InputError as reason:
        return {SERIES: account.own(lab)}, str(reason)


def arrived(study: Study) -> str:
    assert study.account
    first, last = (formats.when(day, 12) for day in study.account.entries["day"].agg(["min", "max"]))
    return f"The account's transactions were read, from {first} to {last}."


def answer(lab: Lab) -> str:
    (_, own), *others = _runs(lab)[0].items()
    net, since = own.paid_in.iloc[-1], formats.when(own.values.index[0], 12)
    paid = f"put in {_money(lab, net)}" + " more than you took out" * bool((own.paid_in.diff() < -_NOTABLE_SUM).any())
    paid = paid if net >= 0 else f"took out {_money(lab, -net)} more than you put in"
    instead = "".join(
        f" The same payments would have become {_money(lab, formats.rounded(float(end)))} in {name}."
        if (end := run.values.iloc[-1]) > 0
        else f" With the same payments, {name} would have run out."
        for name, run in others
    )
    paid += ", counting what was there at the start" * bool((_account(lab).entries["kind"] == OPENING).any())
    return f"Since {since} you {paid}, and the account is worth {_money(lab, own.values.iloc[-1])}.{instead}"


def chart(lab: Lab) -> Chart:
    runs = _runs(lab)[0]
    values = pd.DataFrame({name: run.values for name, run in runs.items()} | {PAID_IN: runs[SERIES].paid_in})
    colours = (*look(lab).colours(runs), (PAID_IN, PALETTE[5]))
    return lines(values, colours, "Value", "money")


def table(lab: Lab) -> pd.DataFrame:
    money, runs = partial(_money, lab), _runs(lab)[0]
    each = " a year" if runs[SERIES].years >= 1 else ", in all"

    def column(run: Lived) -> dict[str, str]:
        value, gain = run.values.iloc[-1], run.values.iloc[-1] - run.paid_in.iloc[-1]
        shown = float if run is runs[SERIES] else formats.rounded
        return {
            "Value": money(shown(value)),
            "Gain": money(shown(gain)),
            f"Time-weighted return{each}": percent(run.time_weighted),
            f"Money-weighted return{each}": percent(run.money_weighted),
            "Deepest fall": percent(run.deepest_fall, 1),
        }

    return pd.DataFrame({name: column(run) for name, run in runs.items()})


def has_sigma(lab: Lab) -> bool:
    return SERIES in lab.study.assets and SERIES in figures.measured(lab)


def sigma(lab: Lab) -> str:
    return f"The σ that was really lived is {percent(figures.sigma(lab, SERIES))} a year."


def warnings(lab: Lab) -> list[str]:
    own, said = _account(lab), []
    if own.at_trades or own.share_at_trades >= 0.005:
        names = f" That is {listed(own.at_trades.values(), 4)}." if own.at_trades else ""
        share = formats.chance(min(own.share_at_trades, 1)).capitalize()
        said.append(
            f"{share} of the account, over its life, has no prices and is valued at its trades, so its swings and "
            f"falls look smaller than they were.{names}"
        )
    if (loans := own.days["overdrawn"][own.days["overdrawn"] > _NOTABLE_LOAN * own.days["value"]]).count():
        said.append(
            f"The cash is overdrawn from {formats.when(loans.index[0], 365)}, by up to {_money(lab, loans.max())}. "
            "That counts as a loan, up to three quarters of what is held. The rest is added to the value, as money "
            "paid in that the file lacks."
        )
    is_said = lab.study.statement and any(STARTS_LATE in one for one in lab.study.statement.warnings)
    if own.incomplete and not is_said:
        said.append(
            f"The transactions start after {listed(own.incomplete, 4)} had been bought, so this is only a part of the "
            "account. Drop a file of its positions on Start to supply the rest."
        )
    return said


def key(lab: Lab) -> str:
    own = _account(lab)
    last, end = (formats.when(day, 365) for day in (own.entries["day"].max(), own.days.index[-1]))
    dates = f"Shares are valued at each day's close to {end}, and the last transaction is of {last}."
    return f"{RETURNS} {dates} {_runs(lab)[1]}".strip()
