"""What became of each holding: its own history, a stand-in, or nothing yet."""

from collections import defaultdict

import pandas as pd

from data import CASH
from data.wording import listed

from ..analysis import Lab, record, trades
from ..study import holdings
from ..study.kinds import name_of
from ..study.model import Holding, Study
from . import formats
from .caution import HOLDINGS, Caution, Fix
from .phrases import money

_SPELLED_OUT = 2
_MANY_STAND_INS = 0.25  # of a mix's money


def status(lab: Lab) -> str:
    study, statement = lab.study, lab.study.statement
    count = len(statement.weights if statement else holdings.symbols(study))
    worth = f", worth {money(lab, statement.value)}" if statement and statement.value else ""
    lacking = sum(one.series is None and not one.left_out for one in study.holdings)
    guessed = sum(one.guessed for one in study.holdings)
    states = [
        f"{lacking} still without a history" * bool(lacking),
        f"{guessed} with a guessed stand-in" * bool(guessed),
    ]
    return f"Your {formats.count(count, 'holding')}{worth}: {listed(filter(None, states))}".removesuffix(": ")


def _history_of(study: Study, holding: Holding) -> str:
    if holding.left_out or holding.series is None:
        return "Left out" if holding.left_out else "No prices yet"
    detail = study.history.details.get(holding.series)
    series = (detail and detail.symbol) or holding.series
    matched = f"{series} ({detail.name})" if detail and detail.name else series
    if holding.stand_in:
        return f"{matched} stands in{', a guess' if holding.guessed else ''}"
    return "Cash" if holding.series == CASH else matched


def table(study: Study) -> pd.DataFrame:
    """A row per holding, largest first: Name, weight and History."""
    known, stated = {one.symbol: one for one in study.holdings}, study.statement.weights if study.statement else {}
    held, rows, shares = study.weights(study.first), {}, {}
    for symbol in holdings.sizes(study):
        holding = known.get(symbol) or Holding(symbol, symbol)
        share = shares[symbol] = held.get(symbol, stated.get(symbol, 0.0) if holding.left_out else 0.0)
        rows[symbol] = {"Name": name_of(study, symbol), "weight": share, "History": _history_of(study, holding)}
    largest_first = sorted(rows, key=lambda symbol: -abs(shares[symbol]))
    return pd.DataFrame.from_dict(rows, orient="index").loc[largest_first]


def stand_in_label(holding: Holding, size: float) -> str:
    return f"{holding.symbol}, {formats.percent(size, 1)}{' (a guess)' if holding.guessed else ''}"


def problems(study: Study) -> list[str]:
    """Why holdings have no prices of their own. Those that failed alike share a sentence."""
    alike = defaultdict(list)
    for holding in study.holdings:
        if holding.problem and not holding.left_out and (holding.guessed or not holding.series):
            alike[holding.problem].append(holding.symbol)
    return [f"{listed(symbols)}: {problem}" for problem, symbols in alike.items()]


def left_out(lab: Lab) -> str:
    if not (absent := holdings.left_out(lab.study)):
        return ""
    share = formats.percent(sum(absent.values()), 1)
    return f"Left out for lack of history: {listed(absent)}, which is {share} of the money in the holdings file."


def stand_ins(lab: Lab) -> str:
    standing = defaultdict(list)
    for holding in lab.study.holdings:
        if holding.stand_in:
            standing[holding.series].append(holding.symbol)
    parts = [f"{listed(symbols, 6)} as {series}" for series, symbols in standing.items()]
    guess = ", and as a guess" if any(holding.guessed for holding in lab.study.holdings) else ""
    return f"For lack of prices{guess}, the figures treat {'; '.join(parts)}." if parts else ""


def standing_in(lab: Lab, mix: str) -> float:
    """The share of the mix's money that has another's prices."""
    held = trades.held(lab, mix)
    return float(sum(abs(share) for symbol, share in held.items() if lab.study.holding(symbol).stand_in))


def many_stand_ins(lab: Lab) -> list[Caution]:
    """A few are only noted on Start."""
    are_many = any(standing_in(lab, mix) >= _MANY_STAND_INS for mix in record.own_mixes(lab))
    return [Caution(stand_ins(lab), place=HOLDINGS)] if are_many else []


def understated(lab: Lab) -> list[Caution]:
    """Holdings that a broad class makes look safer than they are, the largest first."""
    known, sentences = {one.symbol: one for one in lab.study.holdings if one.stand_in}, {}
    for holding in (known[symbol] for symbol in holdings.sizes(lab.study) if symbol in known) if known else ():
        if sentence := holdings.too_calm(holding):
            sentences[holding.symbol] = sentence
    if not sentences:
        return []
    rest = list(sentences)[_SPELLED_OUT:]
    more = f" The stand-ins of {listed(rest, 4)} may be too calm as well." if rest else ""
    return [Caution(" ".join(list(sentences.values())[:_SPELLED_OUT]) + more, place=HOLDINGS)]


def file_warnings(lab: Lab) -> list[Caution]:
    if not (lab.study.statement and (warnings := lab.study.statement.warnings)):
        return []
    where = "In the account's files" if lab.study.account else "In the holdings file"
    return [Caution(f"{where}: {' '.join(warnings)}", Fix("I have checked", holdings.with_warnings_read))]


def edited(lab: Lab) -> list[Caution]:
    """Trades and gains take the first mix for what is owned."""
    statement = lab.study.statement
    if not (statement and statement.positions and statement.value and holdings.is_edited(lab.study)):
        return []
    text = f"{lab.study.first} is no longer what the holdings file lists, so trades may name more than is owned."
    return [Caution(text, Fix("Back to the file's holdings", holdings.as_stated), bears_on="trades")]
