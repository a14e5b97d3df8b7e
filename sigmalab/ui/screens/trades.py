"""The trades, their tax, and how much risk each amount of tax takes away."""

from functools import partial

import streamlit as st

from ...analysis import Lab, record, tax, trades
from ...study import holdings, mixes
from ...study.costs import MONEY
from ...text import tax as say_tax
from ...text import trades as say
from ...text.measures import Measure
from .. import controls, editor, fields, show, sliders, state, tables
from . import funds

_MOST_ASKED = 12
_COLUMNS = {
    "trade": Measure("Trade", "money"),
    "gain": Measure("Gain realised", "money", "On a sale in a taxable account, at the average cost."),
    "after": Measure("Held after", "money"),
}


def tab(lab: Lab) -> None:
    record.shares(lab)  # says why, if no mix has figures
    lab = funds.with_profiles(lab)
    _fields(lab)
    with st.container(), show.explained():
        say.table(lab)  # says why, if there is nothing to trade
        show.text(say.summary(lab), say_tax.of_trades(lab))
        show.figures(*say_tax.cards(lab))
    with st.container(gap="xsmall", key="tax"), show.explained():
        if aim := tax.aim(lab):
            _unknown_costs(lab, aim)
            _risk_against_tax(lab, aim)
    if not trades.trades(lab).empty:
        _orders(lab)
    show.note(say.method(lab) if trades.orders(lab) else "", say.new_money(lab), say_tax.NOT_ADVICE)
    controls.fold("What the funds hold and cost, and the advisor's fee", "funds", partial(funds.panel, lab))


def _fields(lab: Lab) -> None:
    study = lab.study
    with st.container(horizontal=True, vertical_alignment="bottom"):
        help_text = "On gains that are realised in taxable accounts. Type 0 if none is due."
        fields.rate("Tax rate on gains, %", "costs.tax_rate", placeholder="Type it", help=help_text, width=170)
        save, help_text = partial(state.apply, mixes.with_new_money), "It joins what is held now, as cash."
        label = f"New money, {study.currency}"
        fields.typed(label, "new money", "money", study.costs.new_money, save, MONEY, help=help_text, width=150)
        accounts = {lot.account: lot.sheltered for lot in trades.lots(lab)}
        if study.statement and study.statement.positions and any(accounts):
            names = list(dict.fromkeys(one.account for one in study.statement.positions))
            chosen, save = [name for name in names if accounts.get(name)], partial(state.apply, holdings.with_shelters)
            pills = partial(st.pills, selection_mode="multi", help="No tax is due on gains in these accounts.")
            labels = {name: show.literal(name or "Other holdings") for name in names}
            controls.bound(pills, "Tax-sheltered", "shelters", chosen, save, labels=labels)
        if study.costs.new_money and trades.sells(lab):
            help_text = "Proposes the nearest mix that the new money alone can buy."
            st.button("Invest it with no sale", on_click=_sell_nothing, help=help_text)


def _sell_nothing() -> None:
    if aim := trades.toward(state.lab()):
        state.apply(mixes.with_proposal, trades.with_no_sale(state.lab(), aim), say_tax.NO_SALE, toward=aim)


def _save_basis(symbol: str, paid: float | None) -> None:
    state.change("costs", bases=editor.applied(state.study().costs.bases, {symbol: paid}))


def _unknown_costs(lab: Lab, aim: str) -> None:
    costs, order = lab.study.costs, [lot.symbol for lot in trades.lots(lab)]
    asked = {*tax.gains(lab, aim).unknown, *costs.bases} if costs.tax_rate else set()
    if symbols := [symbol for symbol in dict.fromkeys(order) if symbol in asked]:
        show.text("The tax needs what was paid for each of these, in taxable accounts.")
        typed, waiting = (
            [one for one in symbols if one in costs.bases],
            [one for one in symbols if one not in costs.bases],
        )
        with st.container(horizontal=True, gap="xsmall"):
            for symbol in sorted([*typed, *waiting[:_MOST_ASKED]], key=symbols.index):
                label, save = show.literal(f"Paid for {symbol}"), partial(_save_basis, symbol)
                options = {"placeholder": "Not known", "width": 150}
                fields.typed(label, f"paid:{symbol}", "money", costs.bases.get(symbol), save, MONEY, **options)


def _go_part_way(stop: int) -> None:
    if (aim := tax.aim(state.lab())) and (points := tax.curve(state.lab(), aim)):
        point = points[min(stop, len(points) - 1)]
        state.apply(mixes.with_proposal, point.weights, say_tax.LESS_TAX, toward=aim)


def _risk_against_tax(lab: Lab, aim: str) -> None:
    if tax.gains(lab, aim).realised <= 0 or lab.study.costs.tax_rate == 0:
        return
    show.heading("Risk against tax")
    if lab.study.costs.tax_rate is None:
        show.text("Type the tax rate to see the mildest bad year to be had for each amount of tax.")
        return
    show.text(say_tax.choice(lab, aim))
    if len(tax.curve(lab, aim)) == 1:
        st.button("Make that the proposal", type="primary", on_click=_go_part_way, args=[0])
        return
    sliders.prepare()
    show.chart(say_tax.chart(lab, aim))
    sliders.button("Make this point the proposal", say_tax.SLIDER, _go_part_way)


def _orders(lab: Lab) -> None:
    orders = say.table(lab).rename(columns={"name": "Name", "account": "Account"}).set_index("symbol")
    # The name is last, or it would push the trade itself off a phone's screen.
    keys = ("Account", "Action", "trade", "Shares", "gain", "after", "Name")
    shown = orders[[key for key in keys if key in _COLUMNS or orders[key].any()]].dropna(axis=1, how="all")
    with st.container(key="orders", gap="xsmall"):
        tables.of_figures(shown, "Holding", _COLUMNS, download="trades")
