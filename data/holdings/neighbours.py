"""Headings that can mean two things, settled by the columns beside them: Amount, and a bare %."""

import re

import numpy as np

from core.checks import Array

from ..cells.numerals import has_money_sign
from ..notes import quoted
from ..notices import Notice
from .contents import Body, column_of, figures_in, is_whole, mostly
from .currencies import currency_in
from .vocabulary import words_of

_FAR = 3  # times; what was paid for most holdings is nearer than this to what they are worth
_WEIGHT_SLACK = 0.05  # of the largest weight
_BARE_PERCENT = re.compile(r"(in )?(%|percent|percentage|pct)")


def by_neighbours(columns: dict[str, int], headings: list[str], body: Body) -> list[str]:
    """Correct `columns` where the figures belie a heading. Gives what the user should be told."""
    said = {role: words_of("".join(headings[column : column + 1])) for role, column in columns.items()}
    is_bare = bool(_BARE_PERCENT.fullmatch(said.get("weight", "")))
    may_count = said.get("amount", "").startswith("amount") and "quantity" not in columns
    if not (is_bare or may_count):
        return []
    everything = figures_in(body, list(range(len(headings))))
    figures = {role: everything[column] for role, column in columns.items() if column in everything}
    if is_bare and "weight" in figures and not _are_weights(figures):
        del columns["weight"]
    if not may_count or "amount" not in figures:
        return []
    heading = headings[columns["amount"]]
    if currency_in(heading) or any(map(has_money_sign, column_of(body, columns["amount"]))):
        return []
    if "value" in columns:  # which may have been converted, so the product is looked for in every column
        product = figures["amount"] * figures.get("price", np.nan)
        if any(mostly(np.isclose(product, other, rtol=0.005)) for other in everything.values()):
            columns["quantity"] = columns.pop("amount")
        return []
    if "unit cost" not in columns:
        ratios = np.abs(np.log(figures["amount"] / figures.get("cost", np.nan)))
        if not mostly(ratios[np.isfinite(ratios)] > np.log(_FAR)):
            return []
        columns["unit cost"] = columns.pop("cost")
    columns["quantity"] = columns.pop("amount")
    return [Notice(f"{quoted(heading)} was read as shares, to fit the costs beside it. If it is money, head it Value.")]


def _are_weights(figures: dict[str, Array]) -> bool:
    """They sum to 100% or follow the values, which gains do not. With no values there is no telling."""
    weights = figures["weight"]
    values = figures.get("value", figures.get("quantity", weights * np.nan) * figures.get("price", np.nan))
    known = np.isfinite(weights * values)
    if not known.any() or is_whole(weights) or is_whole(weights[:-1]):
        return True
    weights, values = weights[known], values[known]
    return bool(np.allclose(values / values.sum() * weights.sum(), weights, atol=_WEIGHT_SLACK * weights.max()))
