"""What the outlook assumes, and what it rests on."""

from data.wording import listed

from ..analysis import Lab, basis, outlook, record
from ..analysis.basis import market, window
from . import formats
from .formats import percent
from .phrases import has_fee

MEANS = {"long run": "What their markets earned in the long run", "history": "This history's own average"}
MEANS_HELP = (
    "A holding's own average is mostly luck. By default it is expected to earn what its exposure to stock, bond and "
    "commodity markets does. A fund's past edge counts for little, and no company is expected to beat its market."
)


def dates(lab: Lab, mix: str) -> str:
    behind = basis.outlook(lab, mix)
    periods = min(behind.periods_per_year, 12) if lab.study.is_dated else behind.periods_per_year
    return formats.span(behind.dates[0], behind.dates[-1], periods)


def _whose(lab: Lab) -> str:
    """Where the assumed averages come from."""
    assumed, held = lab.study.assumptions, record.held(lab)
    typed = [name for name in held if name in assumed.expected_means]
    if len(typed) == len(held):
        return "as you typed"
    is_own = assumed.means == "history" or not basis.outlook(lab, lab.study.first).is_tied
    usual = "going by this history alone" if is_own else "going by the markets' long run"
    if not is_own and market.of(lab).knows_yields:
        usual = "going by today's yields and the markets' long run"
    return f"{usual} and your own figure for {listed(typed, 3)}" if typed else usual


def assumed(lab: Lab) -> str:
    """The return that the outlook assumes for the first mix and the proposal."""
    if not lab.study.is_dated:
        return "This data has no dates, so the outlook rests on its own history and a bell curve."
    first, proposal = lab.study.first, record.proposal(lab)
    amounts = f"{percent(outlook.expected_return(lab, first), 1)} a year for {first}"
    if proposal:
        amounts += f" and {percent(outlook.expected_return(lab, proposal), 1)} for {proposal}"
    return f"The outlook assumes {amounts}{' before the fee' if has_fee(lab) else ''}, {_whose(lab)}."


def drawn_on(lab: Lab) -> str:
    spans = {mix: dates(lab, mix) for mix in record.own_mixes(lab)}
    are_alike = len(set(spans.values())) == 1
    which = spans[lab.study.first] if are_alike else listed(f"{span} for {mix}" for mix, span in spans.items())
    is_long = all(basis.outlook(lab, mix).grounds == "markets" for mix in spans)
    return f"The outlook's swings are those of {which}{', whatever dates the sidebar shows' if is_long else ''}."


def rate(lab: Lab) -> str:
    if market.uses_bills(lab):
        return "Cash earns, and Sharpe is measured against, the US Treasury-bill rate of each date."
    text = f"The risk-free rate is {formats.share(market.fixed_rate(lab))} a year, which is also what cash earns."
    if market.has_calendar(lab) and lab.study.currency != "USD":
        text += (
            f" Our Treasury bills and inflation are American, so in {lab.study.currency} the typed figures are used."
        )
    return text


def spread(lab: Lab) -> str:
    """Said only where a mix borrows."""
    owed = [name for mix in record.own_mixes(lab) for name, share in record.shares(lab)[mix].items() if share < 0]
    if not (lab.study.is_dated and window.having_role(lab, "cash", owed)):
        return ""
    return f"Borrowing costs {formats.share(lab.study.assumptions.spread)} a year more than cash earns."


def rate_placeholder(lab: Lab) -> str:
    return "Treasury bills" if market.is_american(lab) else f"{100 * market.USUAL_RATE:g}"
