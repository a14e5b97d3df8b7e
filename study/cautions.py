"""What a reader should know before trusting the figures. Each sentence is empty when it does not apply."""

from collections import defaultdict

from core.alignment import limiting_assets
from core.interval import serial_correlation
from data import CASH

from . import words
from .analysis import Analysis
from .changes import series_for, without_history
from .sentences import subject
from .words import percent

WEEKLY_ADVICE = "as weekly"
NOT_ADVICE = "This is an illustration from past returns, which are no promise of future ones. It is not advice."


def smoothing(analysis: Analysis, name: str) -> str:
    found = serial_correlation(analysis.series(name), analysis.periods_per_year)
    if not found.understated:
        return ""
    return (
        f"The returns of {subject(analysis, name)} tend to carry on from one {analysis.window.period} to the next "
        f"(autocorrelation {words.number(found.lag_one)}), so the √time rule understates its σ a year. Allowing for "
        f"that gives {percent(found.sigma_annual)}, not {percent(analysis.figures.at[name, 'sigma_annual'])}."
    )


def basis(analysis: Analysis, asset: str = "") -> str:
    """The dates behind an asset's figures, or else behind the mixes', and which holding shortened them."""
    alone = asset in analysis.study.assets
    index = (analysis.series(asset) if alone else analysis.shared).index
    text = f"Based on {words.count(len(index), analysis.window.period)}, {analysis.window.span(index)}."
    if alone:
        return text
    if culprits := limiting_assets(analysis.returns[analysis.held]):
        text += f" The shorter history of {words.listed(culprits)} sets these dates."
    if dropped := len(analysis.returns.loc[index[0] : index[-1]]) - len(index):
        text += f" On {words.count(dropped, analysis.window.period)} some holding has no figure."
    return f"{text} {few_shared_dates(analysis)}".rstrip()


def few_shared_dates(analysis: Analysis) -> str:
    """Compounding dropped dates into the rest makes each period longer than a year's count of them assumes."""
    index = analysis.shared.index
    own = analysis.returns.loc[index[0] : index[-1], [name for name in analysis.held if name in analysis.study.assets]]
    stretch = own.count().median() / len(index)
    if not (stretch > 1.03 and analysis.window.longest_closure):
        return ""
    return (
        f"The holdings have prices on different days, and share only {percent(1 / stretch, 0)} of them. That "
        f"overstates the mixes' growth a year by about {percent(stretch - 1, 0)} of itself, and σ by half as much. "
        "A longer period in the sidebar, such as weekly, avoids it."
    )


def two_kinds_of_cash(analysis: Analysis) -> str:
    namesakes = [asset for asset in analysis.study.assets if asset.upper() == CASH]
    if not namesakes or CASH in namesakes:
        return ""
    return f"{namesakes[0]} is a series in the data; {CASH} earns the sidebar's risk-free rate."


def uneven_total(analysis: Analysis, mix: str) -> str:
    total = analysis.totals[mix]
    if abs(total - 1) < 5e-5:
        return ""
    effect = "Its figures treat each weight as a share of that total." if total >= 0.01 else "It has no figures."
    return f"The {mix} mix adds up to {words.share(total)}, not 100%. {effect}"


def left_out(analysis: Analysis) -> str:
    if not (absent := without_history(analysis.study, left_out=True)):
        return ""
    share = percent(sum(absent.values()), 1)
    return (
        f"Left out for lack of history: {words.listed(absent, 8)}, which is {share} of the money in the holdings file."
    )


def guessed(analysis: Analysis) -> str:
    topics = {
        "kind": "whether it holds prices or returns",
        "percent": "its units",
        "periods_per_year": "its frequency",
        "day_first": "the order of day and month",
    }
    open_topics = [topic for name, topic in topics.items() if name in analysis.study.history.guesses]
    return f"The data did not settle {words.listed(open_topics)}, so that was guessed." if open_topics else ""


def stand_ins(analysis: Analysis) -> str:
    positions, standing = analysis.study.positions, defaultdict(list)
    for symbol, series in series_for(analysis.study).items():
        if series and positions and positions.stand_ins.get(symbol) == series:
            standing[series].append(symbol)
    parts = [f"{series} for {words.listed(symbols, 12)}" for series, symbols in standing.items()]
    return f"Standing in for holdings with no history: {'; '.join(parts)}." if parts else ""


def thin_history(analysis: Analysis) -> str:
    count = len(analysis.shared)
    if count >= 2 * analysis.periods_per_year:
        return ""
    return (
        f"These figures rest on only {words.count(count, analysis.window.period)}. An average from under two years is "
        "mostly luck, so do not rely on the growth rate or on the range for a year."
    )


def unconverted(analysis: Analysis) -> str:
    fetched, shown = analysis.study.source.currency, analysis.study.currency
    if fetched in ("", shown):
        return ""
    return f"Amounts are labelled {shown}, but the tickers' returns are in {fetched}. Fetch them again to convert."


def data_warnings(analysis: Analysis) -> list[str]:
    """The reader's warnings, less advice that has been followed."""
    daily = analysis.periods_per_year > 52
    return [text for text in analysis.study.history.warnings if daily or WEEKLY_ADVICE not in text]


def warnings(analysis: Analysis) -> list[str]:
    """All that a reader of the figures should be told."""
    found = [
        *data_warnings(analysis),
        unconverted(analysis),
        guessed(analysis),
        left_out(analysis),
        *(uneven_total(analysis, mix) for mix in analysis.totals),
        *([thin_history(analysis), few_shared_dates(analysis)] if analysis.mixes else []),
        *(smoothing(analysis, mix) for mix in analysis.mixes),
    ]
    return [text for text in found if text]
