"""What the funds hold and cost, the user's own figures for that, and the advisor's fee."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from ...analysis import Lab, funds, record
from ...study.costs import FEE
from ...study.model import Study, with_costs
from ...study.prices import funds_without_profiles
from ...text import funds as say
from .. import editor, fields, show, state, tables

_WHOLE, _BLANK = (0.0, 1.0), "Clear a cell to go back to what was fetched or estimated."
_COLUMNS = {
    "fund_costs": editor.Column("Cost, % a year", FEE, f"The expense ratio. {_BLANK}", digits=3),
    "fund_stocks": editor.Column("Stocks, %", _WHOLE, _BLANK),
    "fund_bonds": editor.Column("Bonds, %", _WHOLE, _BLANK),
}


def with_profiles(lab: Lab) -> Lab:
    """They are fetched when a screen first needs them, so that no first figure waits for them."""
    with st.container():
        state.fetch_profiles(funds_without_profiles(lab.study))
    return state.lab()


def panel(lab: Lab) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        tables.printed(say.table(lab))
        show.note(say.gaps(lab), say.NET)
        with st.container(horizontal=True, gap="xsmall"):
            for mix in record.own_mixes(lab):
                _fee(lab.study, mix)
    with right:
        if symbols := say.held(lab):
            _own_figures(lab, symbols)


def _fee(study: Study, mix: str) -> None:
    if mix == study.marked and mix not in (study.first, study.proposal):
        return
    label, save = show.literal(f"Fee for {mix}, %"), partial(state.apply, _with_fee, mix)
    help_text = "The advisor's, a year. It is taken from growth, falls, the bad year and the plan."
    fields.typed(label, f"fee:{mix}", "percent", study.fee_of(mix), save, FEE, help=help_text, width=190)


def _with_fee(study: Study, mix: str, fee: float) -> Study:
    return with_costs(study, fees={**study.costs.fees, mix: fee})


def common_fee(study: Study, **options: int) -> None:
    """One field for all of the user's mixes. It is blank while their fees differ."""
    fees = {study.costs.fees.get(mix, study.fee) for mix in study.own_names}
    help_text = (
        "The advisor's, which the benchmark does not pay. Portfolio mix, under Trades and costs, sets it by mix."
    )
    fee, save = fees.pop() if len(fees) == 1 else None, partial(state.apply, _with_common_fee)
    fields.typed("Fee, % a year", "fee", "percent", fee, save, FEE, placeholder="By mix", help=help_text, **options)


def _with_common_fee(study: Study, fee: float | None) -> Study:
    return with_costs(replace(study, fee=fee or 0.0), fees={})


def _own_figures(lab: Lab, symbols: list[str]) -> None:
    def row(symbol: str) -> list[float | None]:
        parts = funds.parts_of(lab, symbol)
        return [funds.cost_of(lab, symbol), parts["stocks"], parts["bonds"]]

    def save(edits: editor.Edits) -> None:
        costs = state.study().costs
        state.change("costs", **{key: editor.applied(getattr(costs, key), cells) for key, cells in edits.items()})

    rows = pd.DataFrame(map(row, symbols), pd.Index(symbols, name="Fund"), list(_COLUMNS), dtype=float)
    editor.edit("funds", rows, _COLUMNS, save)
    show.note("Click a cell to type your own figure.")
