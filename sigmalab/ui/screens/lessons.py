"""The six lessons."""

import streamlit as st

from ...analysis import Lab, lessons
from ...analysis.lessons import WEIGHT, A, B
from ...study.lessons import COUNT_LIMITS, MOST_YEARS, PERIODS, RETURN_LIMITS, STOCKS, Lessons
from ...text import lessons as say
from ...text import real_stocks
from ...text.lessons import Lesson
from .. import classroom, editor, show, tables

_FIELDS = {A: "a", B: "b", WEIGHT: "counts"}
_COLUMNS = {
    A: editor.Column("A, %", RETURN_LIMITS, digits=2),
    B: editor.Column("B, %", RETURN_LIMITS, digits=2),
    WEIGHT: editor.Column("Weight", COUNT_LIMITS, say.NOT_PROBABILITIES, scale=1, digits=2),
}


def _question(asked: str, answer: str) -> None:
    with st.expander(f"**Question:** {show.literal(asked)}"):
        show.text(answer)


def _save(edits: editor.Edits) -> None:
    for column, cells in edits.items():
        before = dict(enumerate(getattr(classroom.chosen(), _FIELDS[column]), 1))
        after = before | {int(year): value for year, value in cells.items()}
        classroom.change(**{_FIELDS[column]: tuple(after.get(year) for year in range(1, max(after) + 1))})


def _back_to_the_example() -> None:
    classroom.change(**{key: getattr(Lessons(), key) for key in ("years", *_FIELDS.values())})


def same_mean(lab: Lab) -> None:
    top = st.container()
    left, right = st.columns([2, 3], gap="medium")
    years = lessons.typed_years(classroom.chosen())
    with left:
        classroom.control(st.number_input, "Years", "years", min_value=2, max_value=MOST_YEARS)
        editor.edit("lesson", years.rename(str), _COLUMNS, _save)
        with classroom.row():
            st.button("Back to the example", on_click=_back_to_the_example)
    found = lessons.rides(lab, classroom.chosen())
    with top:
        show.answer(say.two_rides(lab, found))
    with right:
        classroom.chart(say.rides_chart(found))
    tables.printed(say.rides_table(found))
    classroom.switch("Work out", "worked", say.WORKED)
    with st.container(), show.explained():
        show.note(say.undefined(found), say.NOT_PROBABILITIES if (years[WEIGHT] != 1).any() else "")
        classroom.working(say.rides_working(years, found, classroom.chosen().worked))
    _question(*say.WHY_LESS)


def _rest(lesson: Lesson) -> None:
    classroom.chart(lesson.chart)
    _beneath(lesson)


def _beneath(lesson: Lesson) -> None:
    st.markdown("\n\n".join(f"$$\n{formula}\n$$" for formula in lesson.formulas))
    _question(*lesson.question)


def n_minus_one() -> None:
    chosen = classroom.chosen()
    lesson = say.n_minus_one(chosen.slider("size"), chosen.draw)
    show.answer(lesson.answer)
    with classroom.row():
        st.button("Draw again", on_click=classroom.change, kwargs={"draw": chosen.draw + 1})
    _rest(lesson)


def root_of_time() -> None:
    chosen = classroom.chosen()
    lesson = say.root_of_time(chosen.slider("echo"), chosen.periods)
    show.answer(lesson.answer)
    names = {periods: say.frequency(periods) for periods in PERIODS}
    with classroom.row():
        classroom.switch("Returns are", "periods", names, label_visibility="collapsed")
    _rest(lesson)


def correlation() -> None:
    chosen = classroom.chosen()
    lesson = say.many_assets(chosen.slider("shared")) if chosen.many else say.two_assets(chosen.slider("rho"))
    show.answer(lesson.answer)
    with classroom.row():
        classroom.switch("Mix of", "many", {False: "Two assets", True: "Many assets"}, label_visibility="collapsed")
    _rest(lesson)


def fat_tails() -> None:
    lesson = say.fat_tails(classroom.chosen().beyond)
    show.answer(lesson.answer)
    with classroom.row():
        classroom.switch("Count the days beyond", "beyond", say.BEYOND_NAMES, label_visibility="collapsed")
    _rest(lesson)


def diversification_and_beta() -> None:
    chosen = classroom.chosen()
    is_of_one = chosen.stage == "beta"
    lesson = real_stocks.one_stock(chosen.stock) if is_of_one else real_stocks.adding_stocks(chosen.slider("held"))
    show.answer(lesson.answer)
    with classroom.row():
        classroom.switch("Step", "stage", real_stocks.STAGES, label_visibility="collapsed")
        if is_of_one:
            classroom.switch("Stock", "stock", {stock: stock for stock in STOCKS}, label_visibility="collapsed")
    if is_of_one:
        left, right = st.columns([3, 2], gap="medium")
        with left:
            classroom.chart(lesson.chart)
        with right:
            with st.container(key="line-figures"):
                show.figures(*real_stocks.cards(chosen.stock))
            tables.printed(real_stocks.parts(chosen.stock))
    else:
        classroom.chart(lesson.chart)
    _beneath(lesson)
    show.note(real_stocks.source())
