"""The client report's own words. They are for a reader who has never heard of σ."""

import re
from datetime import date

from data.wording import frequency_name, listed

from ..analysis import Lab, record, trades, younger
from ..study.kinds import name_of
from ..study.model import Holding, Study
from . import holdings
from . import market as say_market
from . import outlook as say_outlook
from . import trades as say_trades
from .formats import percent
from .phrases import fees, rebalanced, worth

TITLE = "Portfolio risk report"
SECTION_TITLES = {
    "holdings": "Your holdings",
    "sources": "What you really own",
    "scenarios": "If a crisis came again",
    "projection": "Your plan",
    "trades": "The trades",
    "comparison": "How these mixes did in the past",
    "rolling": "Risk through time",
    "appendix": "Appendix: the working",
}
_NOTABLE_GAP = 0.02  # of a holding's dates: less is only the odd month at either end
_LONGEST_FILE_NAME = 60  # characters of the client's name


def file_name(study: Study, kind: str, today: date, extension: str) -> str:
    """Such as "Ada-King-risk-report-2026-01-02.pdf", in letters that every system allows."""
    client = "-".join(re.findall(r"[^\W_]+", study.report.client))[:_LONGEST_FILE_NAME].rstrip("-")
    return f"{'-'.join(filter(None, [client, kind, today.isoformat()]))}.{extension}"


def subtitle(lab: Lab, today: date) -> str:
    day, client = f"{today.day} {today:%B %Y}", lab.study.report.client
    return f"Prepared for {client}, {day}" if client else day


def no_font(names: list[str]) -> str:
    if not names:
        return ""
    return (
        f"This machine has no font for some letters of {listed(f'“{name[:40]}”' for name in names)}, so they print as "
        "boxes. Install a font that has them, such as Noto Sans CJK, and start Sigma Lab again."
    )


def on_the_page(lab: Lab) -> str:
    proposal, reader = record.proposal(lab), lab.study.report.client.strip() or "its reader"
    record.shares(lab)  # says why, if no mix has figures
    change = f", and what {proposal} would change" if proposal else ""
    return f"The report shows {reader} what {worth(lab)} could lose{change}."


def name(lab: Lab, symbol: str) -> str:
    return say_trades.called(symbol, name_of(lab.study, symbol))


def _standing_in(lab: Lab, holding: Holding) -> str:
    return f"{holding.series}{' (our guess)' if holding.guessed else ''} for {name(lab, holding.symbol)}"


def estimated(lab: Lab) -> str:
    """The one note on what is not a holding's own record."""
    first, parts = lab.study.first, []
    held = [symbol for mix in record.mixes(lab) for symbol in trades.held(lab, mix).index]
    holding = {symbol: lab.study.holding(symbol) for symbol in held}
    missing = {one.name: one.shares_of_dates[1] for one in younger.holdings(lab)}
    own = {symbol: missing.get(one.series or "", 0.0) for symbol, one in holding.items() if not one.stand_in}
    if young := sorted((symbol for symbol in own if own[symbol] >= _NOTABLE_GAP), key=lambda symbol: -own[symbol]):
        share = younger.share_of_history(lab, first)[1]
        yours = f" That is {percent(share, 0)} of the history behind {first}." if share >= 0.005 else ""
        parts.append(
            "Some holdings have no prices for part of the years used here. Those years are estimated from how the "
            f"holdings have moved with older investments: {listed(young, 12)}.{yours}"
        )
    if standing := [_standing_in(lab, one) for one in holding.values() if one.stand_in]:
        parts.append(
            f"Where a holding has no prices of its own, a similar investment stands in: {listed(standing, 8)}."
        )
    return " ".join([*parts, holdings.left_out(lab)]).strip()


def more_warnings(count: int) -> str:
    return f"Please read the warning{'s' if count > 1 else ''} at the end of this report." if count else ""


def conventions(lab: Lab) -> list[str]:
    frequency = frequency_name(record.of(lab, lab.study.first).periods_per_year)
    return [
        f"Returns are {frequency}. σ divides by n − 1, and grows with the square root of time.",
        say_outlook.rate(lab),
        f"Each mix is {rebalanced(lab)}. Growth, falls, a bad year and the plan are after {fees(lab)}.",
    ]


def credits(lab: Lab) -> str:
    return say_market.credits(lab) if lab.study.is_dated else ""
