"""What the outlook assumes, and what it rests on."""

from data import reference
from data.wording import listed

from ..analysis import Lab, markets, outlook, record
from . import formats
from .formats import percent

MEANS = {"long run": "What their markets earned in the long run", "history": "This history's own average"}
MEANS_HELP = (
    "A holding's own average is mostly luck. By default it is expected to earn what its exposure to stock, bond and "
    "commodity markets earned over the long run, plus as much of its own edge as the evidence bears."
)


def dates(lab: Lab) -> str:
    index = outlook.past(lab).returns.index
    return formats.span(
        index[0], index[-1], min(lab.study.frequency, 12) if hasattr(index, "year") else lab.study.frequency
    )


def _whose(lab: Lab) -> str:
    """Where the assumed averages come from."""
    assumed, held = lab.study.assumptions, record.own_held(lab)
    typed = [name for name in held if name in assumed.expected_means]
    if len(typed) == len(held):
        return "as you typed"
    is_own = assumed.means == "history" or outlook.grounds(lab) == "own history"
    usual = "going by this history alone" if is_own else "going by the markets' long run"
    return f"{usual} and your own figure for {listed(typed, 3)}" if typed else usual


def assumed(lab: Lab) -> str:
    """The return that the outlook assumes for the first mix and the proposal."""
    if outlook.grounds(lab) == "undated":
        return "This data has no dates, so the outlook rests on its own history and a bell curve."
    first, proposal = lab.study.first, record.proposal(lab)
    amounts = f"{percent(outlook.expected_return(lab, first), 1)} a year for {first}"
    if proposal:
        amounts += f" and {percent(outlook.expected_return(lab, proposal), 1)} for {proposal}"
    return f"The outlook assumes {amounts}{' before the fee' if lab.study.fee else ''}, {_whose(lab)}."


def drawn_on(lab: Lab) -> str:
    is_long = outlook.grounds(lab) == "markets"
    return f"The outlook's swings are those of {dates(lab)}{', whatever dates the sidebar shows' if is_long else ''}."


def of_asset(lab: Lab, name: str) -> str:
    if not markets.has_calendar(lab):
        return ""
    return f"Its outlook assumes {percent(outlook.of_assets(lab).at[name, 'expected_return'], 1)} a year."


def rate(lab: Lab) -> str:
    if markets.uses_bills(lab):
        return "Cash earns, borrowing costs, and Sharpe is measured against the US Treasury-bill rate of each date."
    text = f"The risk-free rate is {formats.share(markets.fixed_rate(lab))} a year, which is also what cash earns."
    if markets.has_calendar(lab) and lab.study.currency != "USD":
        text += (
            f" Our Treasury bills and inflation are American, so in {lab.study.currency} the typed figures are used."
        )
    return text


def rate_placeholder(lab: Lab) -> str:
    return "Treasury bills" if markets.is_american(lab) else f"{100 * markets.USUAL_RATE:g}"


def reference_market() -> str:
    return (
        f"The reference market ends in {reference.last_date():%B %Y}. Later dates use your own data, "
        "and the last rate on bills."
    )


def credits() -> str:
    return " ".join(f"{subject}: {credit}" for subject, credit in reference.CREDITS.items())
