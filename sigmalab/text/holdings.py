"""What became of a broker's holdings."""

from collections import defaultdict

from data.wording import listed

from ..analysis import Lab
from ..study import holdings
from . import formats
from .phrases import money


def status(lab: Lab) -> str:
    statement, waiting = lab.study.statement, holdings.waiting(lab.study)
    assert statement
    worth = f", worth {money(lab, statement.value)}" if statement.value else ""
    state = f"{len(waiting)} still without a history" if waiting else f"now the {lab.study.first} mix"
    return f"Your {formats.count(len(statement.weights), 'holding')}{worth}: {state}"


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
    parts = [f"{series} for {listed(symbols, 12)}" for series, symbols in standing.items()]
    return f"Standing in for holdings with no history: {'; '.join(parts)}." if parts else ""
