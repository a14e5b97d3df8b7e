"""Which edition of the market is in use, what it lacks, and where it comes from."""

from data import Market, reference
from data.reference.classes import CLASSES
from data.wording import listed

from ..analysis import Lab, record
from ..analysis.basis import market, window
from . import formats
from .caution import Caution, FetchMarket, UpdatePrices

FETCH_HELP = "Brings real funds for 22 asset classes, by the day, and today's yields. It needs the internet."
NOT_FETCHED = "The market could not be fetched, so it stays as it was. Check the internet connection."


def edition(used: Market) -> str:
    if used.is_fetched:
        return f"Market: fetched, by the day, to {formats.when(used.last_date, 365)}."
    return f"Market: built in, by the month, to {used.last_date:%B %Y}."


def _classes(lab: Lab) -> list[str]:
    """Those that the user's mixes hold, or take early years from."""
    lent = (other for name, other in lab.study.assumptions.early_years.items() if name in record.held(lab))
    names = [name for name in dict.fromkeys([*record.held(lab), *lent]) if name in CLASSES]
    return window.having_role(lab, "class", names) if market.has_calendar(lab) else []


def cautions(lab: Lab) -> list[Caution]:
    used, rough = lab.study.market, [name for name in _classes(lab) if market.of(lab).is_approximated(name)]
    remedy = UpdatePrices() if used.is_fetched else FetchMarket()
    said = [
        f"{listed(rough, 4)}: approximated from other classes, so a crisis may look too mild." * bool(rough),
        f"The market came without {listed(used.missing, 4)}, which makes estimates rougher."
        * bool(used.missing and not rough),
    ]
    funds = {fund for name in _classes(lab) for fund in CLASSES[name].funds}
    of_funds = [Caution(warning) for warning in used.warnings if funds.intersection(warning.split())]
    return [*(Caution(text, remedy) for text in said if text), *of_funds]


def commodities(lab: Lab) -> str:
    is_shipped = "Commodities" in _classes(lab) and "Commodities" not in market.of(lab).days
    return reference.COMMODITIES if is_shipped else ""


def described(lab: Lab) -> list[str]:
    used = lab.study.market
    if not used.is_fetched:
        return [
            f"The market ends in {used.last_date:%B %Y}, and so do the outlook and any mix that holds an asset class. "
            "After that, cash earns the last rate on bills."
        ]
    said = (
        f"The asset classes are real funds, by the day, to {formats.when(used.last_date, 365)}. A class's years "
        "before its fund began are estimated."
    )
    if not market.of(lab).knows_yields:
        said += " Today's yields could not be had, so cash and bonds are expected to earn their long-run averages."
    return [said, *used.warnings]


def credits(lab: Lab) -> str:
    fetched = {"Funds and yields by the day": "Yahoo Finance, through yfinance."} if lab.study.market.is_fetched else {}
    return " ".join(f"{subject}: {credit}" for subject, credit in (fetched | reference.CREDITS).items())
