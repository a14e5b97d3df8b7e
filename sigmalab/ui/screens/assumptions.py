"""The assumptions behind the outlook: the returns to expect, and what is estimated."""

from functools import partial

import pandas as pd
import streamlit as st

from data import InputError, match_symbol
from data.reference.classes import CLASSES

from ...analysis import Lab, proposals, record, younger
from ...analysis.basis import market
from ...study.assumptions import MEAN
from ...study.prices import with_histories
from ...text import market as say_market
from ...text import outlook as say
from ...text import younger as say_younger
from .. import controls, editor, fields, show, state, tables


def panel(lab: Lab) -> None:
    if not market.has_calendar(lab):
        show.text(say.assumed(lab), say.rate(lab))
        return
    show.text(say.drawn_on(lab))
    _estimates(lab)
    _expected_returns(lab)
    if say.spread(lab):
        fields.rate("Borrowing costs more than cash by, % a year", "assumptions.spread", width=320)
    show.note(say.rate(lab), *say_market.described(lab))
    show.note(say_market.credits(lab))


def _estimates(lab: Lab) -> None:
    controls.bound(
        st.toggle,
        "Use actual dates only",
        "actual dates",
        not lab.study.assumptions.estimate,
        lambda actual: state.change("assumptions", estimate=not actual),
        help="Nothing is estimated, and the youngest holding sets the dates. A short history often looks too safe.",
    )
    names = [one.name for one in younger.holdings(lab)]
    if names:
        tables.printed(say_younger.table(lab), words=["Real returns", "From", "Fit"])
        show.note(say_younger.TABLE_KEY)
    names += [name for name in younger.untied(lab) if name not in names]
    if names:
        _stand_in(lab, names)


def _pick(name: str, chosen: str | None) -> None:
    desk, series = state.desk(), None
    if chosen and chosen != say_younger.BEST_FIT:
        series = match_symbol(chosen, [*desk.study.history.returns.columns, *CLASSES])
        if series is None:
            desk = with_histories(desk, state.prices(), [], also=[chosen.strip().upper()])
            series = match_symbol(chosen, desk.study.history.returns.columns)
        if series is None:
            raise InputError(say_younger.no_prices(chosen))
    state.set_desk(desk.having(say_younger.with_stand_in(desk.study, name, series)))


def _stand_in(lab: Lab, names: list[str]) -> None:
    with st.container(horizontal=True):
        name = controls.choose("For the early years of", "early years of", names, width=260)
        options = [say_younger.BEST_FIT, *younger.stand_in_choices(lab, name)]
        picked = lab.study.assumptions.early_years.get(name)
        help_text = "Pick a stand-in, or type any ticker. Its returns are used as they are."
        box = partial(st.selectbox, accept_new_options=True, width=260, help=help_text)
        shown = picked if picked in options else options[0]
        controls.bound(box, "Use", f"early years:{name}", shown, partial(state.later, _pick, name), options=options)


def _expected_returns(lab: Lab) -> None:
    radio = partial(st.radio, horizontal=True, help=say.MEANS_HELP)
    controls.setting(radio, "Expect the holdings to earn", "assumptions.means", labels=say.MEANS)
    typed = lab.study.assumptions.expected_means
    rows = proposals.past(lab).loc[record.held(lab)].assign(typed=pd.Series(dict(typed), dtype=float))
    columns = {
        "mean": editor.Column("Past average, % a year"),
        "usual": editor.Column("Assumed, % a year"),
        "typed": editor.Column("Your own, % a year", MEAN, "Leave blank to keep the assumed one."),
    }
    editor.edit(
        "expected returns",
        rows.rename_axis("Holding"),
        columns,
        lambda edits: state.change("assumptions", expected_means=editor.applied(typed, edits.get("typed", {}))),
    )
