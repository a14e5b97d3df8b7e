"""What a link leaves out, so that its sender knows where the other's figures will differ."""

from data import remedy_of
from data.wording import listed

from ..study.holdings import waiting
from ..study.model import CURRENCIES, SIXTY_FORTY, Study
from . import formats


def left_out(study: Study) -> list[str]:
    plan, assumed = study.projection, study.assumptions
    currency = study.source.currency or "USD"
    absent = {
        "the plan's amounts and ages": plan.cash_flow
        or plan.spending
        or plan.sums
        or plan.goal
        or plan.age is not None,
        "what was paid for the holdings, and so the tax": study.costs.bases,
        "which of the cash is new money": study.costs.new_money,
        "the account's own history": study.account,
        "the kept scenarios": assumed.scenarios,
        "your own weights for the weighted σ": study.observation_weights,
        "your own benchmark": study.yardstick not in (None, SIXTY_FORTY),
        f"the currency {study.currency}": study.currency != currency,
        "your mends to the prices": any(one and one.chosen for one in map(remedy_of, study.history.notes)),
    }
    parts = [what for what, applies in absent.items() if applies]
    unknown = [symbol for mix in study.own_names for symbol in waiting(study, mix)]
    standing = [holding.symbol for holding in study.holdings if holding.stand_in]
    usual = formats.money(Study.value, CURRENCIES[currency])
    sentences = [
        f"It leaves out the portfolio value, so its amounts are for {usual}." * (study.value != Study.value),
        "The limit becomes the same share of that." * (study.value != Study.value and assumed.most_loss is not None),
        "The backtest's sums are scaled to it." * (study.value != Study.value and study.saving.has_amounts),
        f"It leaves out {listed(parts, len(parts))}." * bool(parts),
        f"It leaves out {listed(unknown)}, for having no history yet." * bool(unknown),
        f"In it, their stand-ins take the place of {listed(standing)}." * bool(standing),
    ]
    return list(filter(None, sentences))
