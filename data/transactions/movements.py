"""What each row does to shares and to cash. Its numbers decide where they can, and its words where they cannot."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from core.checks import Array

from ..holdings.currencies import PENCE
from .model import (
    BUY,
    COST,
    CURRENCY,
    DEPOSIT,
    IGNORE,
    INCOME,
    OPTION,
    RECEIVED,
    REINVEST,
    SELL,
    SPLIT,
    TRANSFER,
    UNKNOWN,
    WITHDRAWAL,
)

_CLOSE = 0.02
_IN_SHARES = {DEPOSIT: BUY, WITHDRAWAL: SELL, COST: SELL, INCOME: REINVEST}


def moved(rows: pd.DataFrame, meanings: Mapping[str, str]) -> pd.DataFrame:
    """With kind, shares, cash, and `held`: the holding that a dividend says it was paid on."""
    kinds = rows["kind"].to_numpy(object).copy()
    is_settled = (kinds == UNKNOWN) & rows["word"].isin(meanings).to_numpy()
    kinds[is_settled] = rows["word"][is_settled].map(meanings)
    quantity, price = (np.nan_to_num(rows[role].to_numpy()) for role in ("quantity", "price"))
    amount = _amounts(rows, kinds, quantity, price)
    is_named = (rows[["isin", "symbol", "name"]].to_numpy() != "").any(axis=1)
    has_shares = (quantity != 0) & (is_named | np.isin(kinds, (BUY, SELL)))
    # Some brokers give each row of cash a quantity of 1, and name the payer.
    has_shares &= ~((kinds == TRANSFER) & (quantity == 1) & (rows[["isin", "symbol"]].to_numpy() == "").all(axis=1))
    kinds[(kinds == INCOME) & ~is_named & (amount < 0) & rows["is_distribution"].to_numpy()] = WITHDRAWAL
    payments = _paid_in_shares(rows, kinds, quantity, amount, has_shares)
    sign = _sign_of_purchases(kinds, quantity, amount)
    is_signed = bool((sign < 0) or (amount[np.isin(kinds, (COST, WITHDRAWAL))] < 0).any())
    kinds = _by_numbers(kinds, quantity, amount, has_shares, sign, is_worded=bool((rows["word"] != "").any()))
    if sign < 0 and not (quantity < 0).any():
        kinds[_are_unsigned_sales(rows, kinds, quantity, amount)] = SELL
    kinds = _reinvestments(rows, kinds, amount, has_shares)
    kinds = np.where(payments == "", kinds, pd.Series(payments).map(_IN_SHARES))
    flip = np.where(_are_reversed(rows, quantity), -1.0, 1.0)

    def is_(*wanted: str) -> Array:
        return np.asarray(np.isin(kinds, wanted))

    is_outward = (rows["is_outward"] & ~rows["is_inward"]).to_numpy()
    # A file that gives any row of its kind a negative quantity says the direction by that.
    is_by_words = ~is_(*set(kinds[quantity < 0]))
    direction = np.where((quantity < 0) | (is_outward & is_by_words), -1.0, 1.0)
    direction[is_(SPLIT) & is_outward] = -1.0
    cases = [is_(BUY, REINVEST), is_(SELL), is_(TRANSFER, SPLIT, RECEIVED)]
    shares = np.select(cases, [flip, -flip, direction], 0.0) * np.abs(quantity) * has_shares
    size = np.abs(amount)
    cash: Array = np.select(
        [
            is_(BUY),
            is_(SELL),
            is_(IGNORE, REINVEST) | (is_(TRANSFER, SPLIT, RECEIVED) & has_shares),
            is_(COST, WITHDRAWAL) & (not is_signed),
        ],
        [-size * flip, size * flip, 0 * size, -size * flip],
        np.where(is_(WITHDRAWAL) & ~(amount[is_(WITHDRAWAL)] < 0).any(), -size, amount),
    )
    cash[is_(TRANSFER) & ~has_shares & is_outward & (not is_signed)] *= -1
    cash[is_(OPTION) & (sign > 0) & (rows["said"] == BUY).to_numpy()] *= -1
    cash -= rows["fees"].to_numpy() * (_are_gross(rows, kinds, quantity * price, size) & ~is_(IGNORE, SPLIT))
    kinds[is_(TRANSFER) & ~has_shares] = DEPOSIT
    kinds[is_(RECEIVED) & ~has_shares] = INCOME
    held = np.where(is_(INCOME) & is_named & (quantity > 0) & (quantity != 1), quantity, np.nan)
    rows = rows.assign(kind=kinds, shares=shares, cash=cash, size=size, held=held, is_settled=is_settled)
    if not (is_paid := np.isin(payments, (DEPOSIT, WITHDRAWAL, COST))).any():
        return rows
    paid = rows[is_paid].assign(kind=payments[is_paid], shares=0.0, cash=-cash[is_paid], balance=np.nan)
    return pd.concat([paid.assign(isin="", symbol="", name=""), rows]).sort_index(kind="stable")


def _paid_in_shares(rows: pd.DataFrame, kinds: Array, quantity: Array, amount: Array, has_shares: Array) -> Array:
    """The kind of each payment that is a trade as well, as in a pension plan, and otherwise nothing."""
    each = pd.Series(np.abs(amount / quantity))
    is_priced = has_shares & (np.abs(quantity) != 1) & (amount != 0)
    # At about 1 each, the quantity is of a currency or a money fund.
    is_paid = is_priced & np.isin(kinds, (DEPOSIT, WITHDRAWAL)) & ~each.between(1 / 2, 2).to_numpy()
    if is_paid.any():
        # Elsewhere a dividend or its tax repeats the holding, and comes to far less than the price for each.
        prices = each.where(is_paid).groupby((rows["isin"] + rows["symbol"] + rows["name"]).to_numpy())
        is_at_its_price = (each / prices.ffill().fillna(prices.bfill())).between(1 / 2, 2).to_numpy()
        is_paid |= is_priced & np.isin(kinds, (INCOME, COST)) & is_at_its_price
    return np.asarray(np.where(is_paid, kinds, ""))


def _amounts(rows: pd.DataFrame, kinds: Array, quantity: Array, price: Array) -> Array:
    """Where a file gives no amount, it is the quantity times the price."""
    stated = rows["amount"].to_numpy()
    worked_out = np.abs(quantity) * price / np.where((rows["quote"] == PENCE) & (rows["currency"] != PENCE), 100, 1)
    is_due = np.isnan(stated) & (np.isin(kinds, (BUY, SELL, REINVEST, TRANSFER)) | np.isnan(stated).all())
    is_due |= np.isnan(stated) & np.isin(kinds, (INCOME, DEPOSIT, WITHDRAWAL, COST))
    signs = np.where(np.isin(kinds, (BUY, REINVEST)) | ((kinds == UNKNOWN) & (quantity > 0)), -1.0, 1.0)
    is_signed = np.isnan(stated).all() or (stated[kinds == BUY] < 0).any()
    return np.asarray(np.where(is_due, worked_out * (signs if is_signed else 1.0), np.nan_to_num(stated)))


def _are_reversed(rows: pd.DataFrame, quantity: Array) -> Array:
    """By its words, or as a trade whose quantity has the other sign than the rest of its kind."""
    found = (rows["is_reversed"] & (rows["said"] != UNKNOWN)).to_numpy().copy()
    for kind, usual in ((BUY, 1), (SELL, -1)):
        is_own = (rows["said"] == kind).to_numpy()
        if np.sign(quantity[is_own]).sum() * usual > 0:
            found |= is_own & (quantity * usual < 0) & (rows["amount"] * rows["amount"][is_own].median() < 0).to_numpy()
    return np.asarray(found)


def _sign_of_purchases(kinds: Array, quantity: Array, amount: Array) -> float:
    """Of their amounts, as this file writes them. Where no word names one, any shares that came as money went tell."""
    if (kinds == BUY).any():
        return -1.0 if np.sign(amount[kinds == BUY]).sum() < 0 else 1.0
    bought = amount[(kinds == UNKNOWN) & (quantity > 0)]
    return -1.0 if not len(bought) or np.mean(bought < 0) > 0.2 else 1.0


def _by_numbers(
    kinds: Array, quantity: Array, amount: Array, has_shares: Array, sign: float, *, is_worded: bool
) -> Array:
    """Shares that come as money goes are a purchase, whatever it is called, and the reverse a sale."""
    is_open = np.isin(kinds, (UNKNOWN, RECEIVED, DEPOSIT, WITHDRAWAL, COST, CURRENCY, INCOME)) & has_shares
    is_unknown, is_paid = kinds == UNKNOWN, (quantity > 0) & (amount < 0) & (sign < 0)
    sales_are_plain = not (quantity < 0).any()
    is_counted_apart = not ((kinds == INCOME) & (quantity != 0) & (amount > 0)).any()
    choices = {
        # A tax on a dividend repeats the holding too, and so has the look of a purchase.
        BUY: is_open
        & (np.isin(kinds, (UNKNOWN, RECEIVED)) | ((kinds == INCOME) & is_counted_apart))
        & (is_paid | ((quantity > 0) & (amount > 0) & (sign > 0) & (not is_worded))),
        SELL: is_open
        & np.isin(kinds, (UNKNOWN, RECEIVED))
        & (quantity < 0)
        & (amount != 0)
        & ((amount > 0) | (sign > 0)),
        RECEIVED: is_open
        & (amount == 0)
        & ((is_unknown & (not sales_are_plain or not is_worded)) | ((kinds == INCOME) & (quantity != 1))),
        TRANSFER: is_open & np.isin(kinds, (DEPOSIT, WITHDRAWAL)) & (quantity != 1) & (amount == 0),
        INCOME: is_open & (kinds == RECEIVED) & (quantity > 0) & (amount > 0) & (sign < 0) & (not sales_are_plain),
        IGNORE: is_unknown & ~has_shares & (amount == 0),
    }
    return np.asarray(np.select(list(choices.values()), list(choices), kinds))


def _are_unsigned_sales(rows: pd.DataFrame, kinds: Array, quantity: Array, amount: Array) -> Array:
    """Money comes in for shares at about what they cost. A dividend that repeats the holding pays far less for each."""
    is_open = (kinds == UNKNOWN) & (quantity > 0) & (quantity != 1) & (amount > 0)
    if not is_open.any() or not ((kinds == BUY) & (rows["said"] == UNKNOWN)).any():
        return np.zeros(len(kinds), dtype=bool)
    each = pd.Series(np.abs(amount / quantity))
    paid = each.where(kinds == BUY).groupby((rows["isin"] + rows["symbol"] + rows["name"]).to_numpy()).transform("min")
    return np.asarray(is_open & np.where(paid.isna(), ~rows["has_action"], each > paid / 4))


def _reinvestments(rows: pd.DataFrame, kinds: Array, amount: Array, has_shares: Array) -> Array:
    """With its dividend on a row of its own, it is a purchase. Alone, it is both, and no cash moves."""
    is_named = kinds == REINVEST
    if not is_named.any():
        return kinds
    kinds = np.where(is_named & ~has_shares, INCOME, kinds)
    paid = pd.DataFrame({"day": rows["day"].to_numpy(), "size": np.abs(amount).round(2), "at": np.arange(len(kinds))})
    bought, dividends = (paid[chosen].sort_values("day") for chosen in (is_named & has_shares, kinds == INCOME))
    pairs = pd.merge_asof(bought, dividends, on="day", by="size", tolerance=pd.Timedelta(days=10), direction="nearest")
    kinds[pairs.loc[pairs["at_y"].notna(), "at_x"]] = BUY
    # A fund's several payouts may be reinvested as one.
    is_spent = is_named & has_shares & (amount < 0) & rows["day"].isin(dividends["day"]).to_numpy()
    return np.asarray(np.where(is_spent, BUY, kinds))


def _are_gross(rows: pd.DataFrame, kinds: Array, product: Array, size: Array) -> Array:
    """Whether the amounts are before fees: they are then just the quantity times the price."""
    fees = rows["fees"].to_numpy()
    is_telling = np.isin(kinds, (BUY, SELL)) & (fees > _CLOSE) & (product != 0) & rows["amount"].notna().to_numpy()
    gaps = np.abs(size - np.abs(product))[is_telling]
    is_gross = (gaps < fees[is_telling] / 2).sum() > is_telling.sum() / 2
    return np.asarray(rows["amount"].isna().to_numpy() | is_gross)
