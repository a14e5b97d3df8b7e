"""The homework solver: a problem is typed, and answered with its working."""

import secrets
from functools import partial

import streamlit as st

from data.wording import FREQUENCIES

from ...analysis import homework
from ...study import problems
from ...study.lessons import ASSETS, Lessons
from ...text import homework as say
from ...text.lessons import frequency
from .. import classroom, controls, show, tables
from . import worksheet

_NARROW_FIELD, _FIELD_WIDTH, _WIDE_FIELD = 140, 185, 240
_field = partial(classroom.control, st.text_input, width=_FIELD_WIDTH)
_weights = partial(
    _field,
    "Weights of the mix, %",
    placeholder="Equal",
    help="One for each asset, as 25 or 1/3. Below 0 is a short sale.",
)


def _save_outcomes(at: int, text: str) -> None:
    texts = [*classroom.chosen().outcomes, *[""] * len(ASSETS)]
    texts[at] = text.strip()
    while len(texts) > 1 and not texts[-1]:
        texts.pop()
    classroom.change(outcomes=tuple(texts))


def _states(typed: Lessons) -> None:
    _field("Probabilities", "chances", help="One for each state, as 0.25, 25% or 1/4.")
    for at, (name, text) in enumerate(zip(ASSETS, (*typed.outcomes, ""), strict=False)):
        save, label = partial(_save_outcomes, at), say.outcomes_label(name)
        hint = "Another asset, if any" if at else "One for each state"
        controls.bound(
            st.text_input, label, f"lesson outcomes {name}", text, save, placeholder=hint, width=_FIELD_WIDTH
        )
    if len(typed.outcomes) > 1:
        _weights("split")


def _assets(typed: Lessons) -> None:
    _field("Expected returns, %", "means", help="One for each asset: A, B and so on, up to five.")
    _field("σ of each, %", "sigmas")
    width = _FIELD_WIDTH if len(homework.pairs(typed)) == 1 else _WIDE_FIELD
    _field(say.correlations_label(typed), "correlations", width=width, help="As 0.3 or 30%.")
    _weights("parts")
    _field("Risk-free rate, %", "riskless", placeholder="Optional", width=_NARROW_FIELD)


def _list(typed: Lessons) -> None:
    help_text = "Type them, or paste a row or a column from a spreadsheet, with or without its labels."
    classroom.control(st.text_area, "Returns, %", "returns", help=help_text, height=68, width=480)
    classroom.control(st.selectbox, "They are", "per", options=list(FREQUENCIES), format_func=frequency, width=140)
    classroom.switch("Take them as", "population", {False: "A sample", True: "A population"})


def _capm(typed: Lessons) -> None:
    classroom.switch("Betas are", "find_beta", {False: "Given", True: "From σ"})
    _field("Risk-free rate, %", "safe", width=_NARROW_FIELD)
    help_text = "What the market is expected to return. If you are given its premium, add the risk-free rate."
    _field("Market's return, %", "market_return", help=help_text, width=_NARROW_FIELD)
    each = "One for each asset: A, B and so on, up to five."
    if typed.find_beta:
        _field("Market's σ, %", "market_sigma", width=_NARROW_FIELD)
        _field("σ of each, %", "stock_sigmas", help=each)
        _field("Correlations with the market", "market_correlations", help="As 0.3 or 30%.", width=_WIDE_FIELD)
    else:
        _field("Betas", "betas", help=each, width=_NARROW_FIELD)
    _field("Forecast returns, %", "forecasts", placeholder="Optional", width=_NARROW_FIELD)
    _weights("stakes")


def _another() -> None:
    classroom.keep(problems.another(classroom.chosen(), secrets.randbits(32)))


def _worked(solution: say.Solution, answer: str = "") -> None:
    show.text(answer)
    words, *beside = st.columns([3, 2] if solution.chart else 1, gap="medium")
    with words:
        tables.printed(solution.figures)
        show.text(*solution.notes)
    if solution.chart:
        with beside[0]:
            classroom.chart(solution.chart)
    classroom.working(solution.steps)


def tab() -> None:
    typed = classroom.chosen()
    with st.container(horizontal=True):
        top = st.container()
        worksheet.button()
    with classroom.row():
        classroom.switch("Kind of problem", "problem", say.KINDS, label_visibility="collapsed")
        st.button("Another problem", on_click=_another)
        classroom.control(st.toggle, "Hide the answer", "hide")
    with st.container(horizontal=True):
        {"states": _states, "assets": _assets, "list": _list, "capm": _capm}[typed.problem](typed)
    solution = say.solution(typed)
    with top:
        show.answer(solution.question if typed.hide else solution.answer)
    show.note(say.how_it_was_read(typed))
    if typed.hide:
        # Each problem has a fold of its own, so a new one starts closed.
        controls.fold("Show the answer", f"answer:{hash(typed)}", partial(_worked, solution, solution.answer))
    else:
        _worked(solution)
