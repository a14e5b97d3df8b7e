"""A broker's holdings in a study: which series stands for each, and which are left out."""

from dataclasses import replace

from data import CASH, Holdings, match_symbol

from .mixes import as_table, by_series, with_mix
from .model import VALUE, Holding, Mix, Statement, Study


def for_another_mix(study: Study) -> Study:
    """The other mixes, and a mean or σ typed for a mix, do not carry over to a different one."""
    return replace(study, mixes=study.mixes[:1], projection=replace(study.projection, means={}, sigmas={}))


def with_statement(study: Study, found: Holdings) -> Study:
    statement = Statement(as_table(found.weights), found.value, found.notes, found.positions)
    holdings = tuple(Holding(symbol) for symbol in statement.weights)
    return as_stated(linked(replace(for_another_mix(study), statement=statement, holdings=holdings)))


def linked(study: Study) -> Study:
    """Each holding pointed at its own series if the data has one, or else at its stand-in if that is still there."""
    names = [CASH, *study.history.returns.columns]

    def link(holding: Holding) -> Holding:
        if own := match_symbol(holding.symbol, names):
            return Holding(holding.symbol, own)
        if holding.stand_in and holding.series in names:
            return holding
        return Holding(holding.symbol, left_out=holding.left_out)

    return replace(study, holdings=tuple(map(link, study.holdings)))


def as_stated(study: Study) -> Study:
    """The statement becomes the first mix. Money that is left out leaves the portfolio value too."""
    assert study.statement
    stated, out = study.statement.weights, left_out(study)
    weights = {symbol: weight for symbol, weight in stated.items() if symbol not in out}
    kept = sum(weights.values()) / sum(stated.values())
    if kept <= 0:
        return with_mix(study, study.first, {})
    study = with_mix(study, study.first, {symbol: weight / kept for symbol, weight in weights.items()})
    chosen = {*study.assets, *by_series(study, study.first)}
    worth = study.statement and study.statement.value
    return replace(
        study,
        value=max(round(worth * kept, 2), VALUE[0]) if worth else study.value,
        assets=tuple(name for name in study.history.returns.columns if name in chosen),
    )


def decided(study: Study, *decisions: Holding) -> Study:
    """The study with these holdings in place of those of the same symbols."""
    holdings = {holding.symbol: holding for holding in (*study.holdings, *decisions)}
    return as_stated(replace(study, holdings=tuple(holdings.values())))


def without_statement(study: Study) -> Study:
    mixes = tuple(Mix(name, by_series(study, name)) for name in study.mix_names)
    return replace(study, mixes=mixes, holdings=(), statement=None)


def waiting(study: Study) -> dict[str, float]:
    """The first mix's holdings that have no series yet, largest first."""
    unlinked = {holding.symbol for holding in study.holdings if holding.series is None}
    weights = {symbol: weight for symbol, weight in study.mixes[0].weights.items() if symbol in unlinked}
    return dict(sorted(weights.items(), key=lambda item: -item[1]))


def left_out(study: Study) -> dict[str, float]:
    """Each one's share of the money in the statement."""
    stated = study.statement.weights if study.statement else {}
    return {holding.symbol: stated.get(holding.symbol, 0.0) for holding in study.holdings if holding.left_out}
