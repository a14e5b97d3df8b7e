"""What the funds hold and cost."""

import pandas as pd

from data.wording import listed

from ..analysis import Lab, funds, trades
from . import formats
from .figures import own_pair
from .phrases import about

NET = "Prices are already net of the funds' costs, so no figure takes them out again."
_MOST_COMPANIES = 2


def yearly(lab: Lab, mix: str) -> str:
    """The funds' costs and the fee, in money. What is unknown never shows as nothing."""
    found = funds.yearly(lab, mix)
    known = (found.funds + found.fee) * lab.study.value
    if found.unknown and not known:
        return "Not known"
    return about(lab, known) + " and more" * bool(found.unknown)


def table(lab: Lab) -> pd.DataFrame:
    """As printed: a column for the first mix, and one for any proposal."""

    def column(mix: str) -> dict[str, str]:
        found, value = funds.yearly(lab, mix), lab.study.value
        cost = about(lab, found.funds * value) + " and more" * bool(found.unknown)
        return {
            **{part.capitalize(): formats.percent(share, 0) for part, share in funds.split(lab, mix).items()},
            "The funds' cost a year": "Not known" if found.unknown and not found.funds else cost,
            "The advisor's fee a year": about(lab, found.fee * value),
        }

    return pd.DataFrame({mix: column(mix) for mix in own_pair(lab)})


def held(lab: Lab) -> list[str]:
    symbols = dict.fromkeys(symbol for mix in own_pair(lab) for symbol in trades.held(lab, mix).index)
    return [symbol for symbol in symbols if funds.is_fund(lab, symbol)]


def gaps(lab: Lab) -> str:
    unknown = [symbol for symbol in held(lab) if funds.cost_of(lab, symbol) is None]
    estimated = [symbol for symbol in held(lab) if funds.is_estimated(lab, symbol)]
    parts = [
        f"No cost is known for {listed(unknown, 6)}." * bool(unknown),
        f"What is in {listed(estimated, 6)} is an estimate, from the name or from past movements." * bool(estimated),
    ]
    return " ".join(filter(None, parts))


def held_twice(lab: Lab, mix: str) -> str:
    """Only a fund's largest holdings are known, hence at least."""
    value, sentences = lab.study.value, []
    for company, shares in list(funds.also_in_funds(lab, mix).items())[:_MOST_COMPANIES]:
        direct, through = trades.held(lab, mix)[company], sum(shares.values())
        sentences.append(
            f"{mix} holds {about(lab, direct * value)} of {company} directly and at least "
            f"{about(lab, through * value)} more through {listed(shares, 4)}: "
            f"{formats.percent(direct + through, 0)} of the money in all."
        )
    return " ".join(sentences)
