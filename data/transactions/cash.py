"""The cash in one currency, also where a file does not say what was paid in."""

import numpy as np
import pandas as pd

from ..errors import InputError
from ..holdings.currencies import DOLLAR, PENCE
from ..notes import Notes
from ..reference import exchange_rates
from ..wording import listed
from .model import DEPOSIT, OPENING, UNKNOWN, WITHDRAWAL


def in_one_currency(rows: pd.DataFrame, notes: Notes) -> tuple[pd.DataFrame, str]:
    """That in which money is paid in, or else the commonest. Other sums go by the ECB's rate of their day."""
    is_pence = rows["currency"] == PENCE
    rows = rows.assign(
        currency=rows["currency"].replace({PENCE: "GBP", DOLLAR: "USD"}),
        **{role: rows[role] / np.where(is_pence, 100, 1) for role in ("cash", "size")},
    )
    named = rows[(rows["currency"] != "") & (rows["cash"] != 0)]
    paid = named[named["kind"].isin((DEPOSIT, WITHDRAWAL))]
    currency = next(iter((paid if len(paid) else named)["currency"].mode()), "")
    factors = np.ones(len(rows))
    for other in (others := sorted(set(rows["currency"][rows["size"] != 0]) - {currency, ""})):
        rates = exchange_rates(other, currency)
        if rates.empty:
            raise InputError(f"Some amounts are in {other}, and there is no exchange rate from that to {currency}.")
        is_other = (rows["currency"] == other).to_numpy()
        factors[is_other] = rates.to_numpy()[(rates.index.searchsorted(rows["day"][is_other], "right") - 1).clip(0)]
    if others:
        notes.say(f"Amounts in {listed(others)} were converted to {currency} at the ECB's rate of their day.")
    return rows.assign(cash=rows["cash"] * factors, size=rows["size"] * factors), currency


def funded(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """A list of trades alone says nothing of cash. So purchases are paid for from outside, and sales paid out."""
    is_paid_in = rows["kind"].isin((DEPOSIT, OPENING)) | ((rows["kind"] == UNKNOWN) & (rows["security"] == ""))
    if (is_paid_in & (rows["cash"] > 0)).any() or rows["balance"].notna().any():
        if (left := rows["cash"].sum()) < -max(1.0, 1e-4 * rows["size"].max()):
            notes.warn(
                f"The cash comes to {left:,.2f}, which counts as a loan. If there is none, the file starts after the "
                "account did: add the earlier transactions, or a file of positions."
            )
        return rows
    notes.say("The file has no deposits, so purchases count as money paid in, and sales and income as money taken out.")
    sums = -rows.groupby(["day", "account"], sort=False)["cash"].sum()
    paid = sums[sums != 0].reset_index().assign(kind=DEPOSIT, security="", shares=0.0, size=0.0)
    return pd.concat([rows, paid]).sort_values("day", kind="stable")
