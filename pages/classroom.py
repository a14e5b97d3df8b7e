"""Five short lessons for a projector. They need no data, and use the same maths as the other pages."""

from functools import partial

import pandas as pd
import streamlit as st

from core import lessons
from core.charts import lines, scatter
from core.charts.base import GREY, MIX_COLOURS, PALETTE
from core.distribution import distribution
from data.wording import frequency_name, period_name
from sigmalab.analysis import Lab
from sigmalab.analysis.lessons import STAKE, rides
from sigmalab.analysis.lessons import correlation as worked_correlation
from sigmalab.study.samples import sample_history
from sigmalab.text import formats, formulas
from sigmalab.text.formulas import figure, pct
from sigmalab.text.measures import Measure
from sigmalab.text.phrases import money
from sigmalab.ui import controls, editor, frame, show, state

BLUE, ORANGE = MIX_COLOURS.values()
A, B = "Portfolio A", "Portfolio B"


def question(asked: str, answer: str) -> None:
    with st.expander(f"**Question:** {show.literal(asked)}"):
        show.text(answer)


def equations(*parts: str) -> None:
    """Side by side; a narrow screen breaks the line between them, never inside one."""
    st.latex(r" \qquad \allowbreak ".join(f"{{{part}}}" for part in parts))


def slider(label: str, key: str, default: float, low: float, high: float, step: float, **options: str) -> float:
    chosen: float = controls.viewed(st.slider, label, key, default, min_value=low, max_value=high, step=step, **options)
    return chosen


def typed_returns() -> pd.DataFrame:
    """The worked example with the class's edits."""
    years = controls.viewed(st.number_input, "Years", "lesson years", 5, min_value=2, max_value=30)
    example = sample_history("two-portfolios").returns
    rows = example.reindex(range(1, years + 1)).assign(Weight=1.0).rename(str).rename_axis("Year")
    edits: editor.Edits = state.view().setdefault("lesson edits", {})
    for column, cells in edits.items():
        rows[column] = [cells.get(year, value) for year, value in rows[column].items()]
    rows = rows.astype(float)

    def save(new: editor.Edits) -> None:
        edits.update({column: edits.get(column, {}) | cells for column, cells in new.items()})

    columns = {name: editor.Column(f"{name[-1]}, %", (-1, 10), digits=2) for name in (A, B)}
    weight = editor.Column("Weight", (0, 1000), "For the weighted σ. A blank counts 1.", scale=1, digits=2)
    editor.edit("lesson", rows, {**columns, "Weight": weight}, save)
    st.button("Back to the example", on_click=lambda: state.view().update({"lesson edits": {}, "lesson years": 5}))
    return rows.rename(int)


def same_mean(lab: Lab) -> None:
    top = st.container()
    left, right = st.columns([2, 3], gap="medium")
    with left:
        typed = typed_returns()
    returns = typed[[A, B]]
    found = rides(returns, typed["Weight"].fillna(1.0))
    steps, figures, values = found.steps, found.figures, found.values
    ends = [money(lab, values[name].dropna().iloc[-1]) for name in (A, B)]
    with top:
        show.answer(
            f"A averages {formats.share(steps[A].mean)} a year with σ {formats.percent(steps[A].sigma)}; B averages "
            f"{formats.share(steps[B].mean)} with σ {formats.percent(steps[B].sigma)}. {money(lab, STAKE)} becomes "
            f"{ends[0]} in A and {ends[1]} in B."
        )
    with right:
        show.chart(lines.lines(values, ((A, BLUE), (B, ORANGE)), "Value", "money", zero=False))
    columns = {
        "sigma": Measure("σ", "percent"),
        "weighted": Measure("Weighted σ", "percent", "Each year counts by its weight.", "fewer than 2 years count"),
    }
    show.table(figures[["mean", "variance", "sigma", "cv", "cagr", "weighted"]], "Portfolio", columns)
    worked = controls.switch("Work out", "worked", [B, A, "Their correlation"])
    with st.container(), show.explained():
        if worked in steps:
            show.steps(formulas.sigma_steps(steps[worked])[:4])
        else:
            show.steps(formulas.correlation_steps(worked_correlation(returns)))
    question(
        "With the same mean, why does the bumpier portfolio end with less?",
        "A loss shrinks the sum that the next gain works on: 10% down and then 10% up leaves 99%. This volatility "
        "drag costs about half the variance each year, so growth falls below the mean as σ rises.",
    )


def n_minus_one() -> None:
    show.answer("A small sample hugs its own mean, so dividing by n makes the variance too small. n − 1 mends that.")
    left, right = st.columns([3, 1], vertical_alignment="bottom", gap="medium")
    with left:
        size = int(slider("Returns in each sample, n", "sample size", 4, 2, 30, 1))
    seed = state.view().get("draw", 0)
    right.button("Draw again", on_click=state.view().update, kwargs={"draw": seed + 1})
    averages = lessons.variance_estimates(size, 10.0, seed).add_prefix("Divide by ").rename_axis("Samples drawn")
    colours = (*zip(averages, (ORANGE, BLUE), strict=True), ("The truth", GREY))
    show.chart(
        lines.lines(averages.iloc[19:].assign(**{"The truth": 100.0}), colours, "Average variance, %²", "number")
    )
    biased, fair = (figure(value, 1) for value in averages.iloc[-1])
    equations(
        rf"\frac{{\sum (r - \bar r)^2}}{{{size}}} \approx {biased}",
        rf"\frac{{\sum (r - \bar r)^2}}{{{size} - 1}} \approx {fair}",
        r"\text{true } \sigma^2 = 100",
    )
    question(
        "With two returns in each sample, how far off is dividing by n?",
        "It gives half the true variance on average. The shortfall is always one part in n, so it fades in long "
        "histories and matters in short ones.",
    )


def root_of_time() -> None:
    show.answer("Variances add up over time, so σ grows with its square root, unless one period echoes the last.")
    left, right = st.columns([1, 2], gap="medium")
    with left:
        periods = controls.switch(
            "Returns are", "root", [12, 252], format_func=lambda n: frequency_name(n).capitalize()
        )
    with right:
        help_text = "Above 0, a move tends to carry on. Below 0, it tends to reverse."
        echo = slider("Autocorrelation", "echo", 0.3, -0.6, 0.6, 0.05, help=help_text)
    sigma = {12: 0.04, 252: 0.01}[periods]
    curve = lessons.sigma_over_time(sigma, periods, echo)
    rule, true = curve.iloc[-1]
    curve = curve.set_axis(["The √time rule", "The true σ"], axis=1).rename_axis(
        f"{period_name(periods).capitalize()}s"
    )
    show.chart(lines.lines(curve, tuple(zip(curve, (BLUE, ORANGE), strict=True)), "σ of the total return"))
    equations(rf"{pct(sigma, 0)} \times \sqrt{{{periods}}} = {pct(rule)}", rf"\text{{true }} \sigma = {pct(true)}")
    question(
        "Why can a hedge fund or a house look safer than it is?",
        "Their prices are estimated and move late, so one month echoes the last. The monthly σ is smoothed down, and "
        "multiplying it by √12 misses the part that builds up over the year.",
    )


def correlation() -> None:
    many = (
        controls.switch("Mix of", "many", ["Two assets", "Many assets"], label_visibility="collapsed") == "Many assets"
    )
    if many:
        show.answer("More assets remove the risk that is their own. The risk that they share stays.")
        rho = slider("Correlation between every pair", "shared rho", 0.3, 0.0, 1.0, 0.05)
        sigmas, floor = lessons.diversification(0.3, rho)
        drawn = sigmas.to_frame("An equal split").assign(**{"The floor": floor}).rename_axis("Assets, each with σ 30%")
        show.chart(lines.lines(drawn, tuple(zip(drawn, (BLUE, GREY), strict=True)), "σ a year"))
        st.latex(
            r"\sigma_N = 30\% \sqrt{\rho + \frac{1 - \rho}{N}}"
            rf" \;\to\; 30\% \sqrt{{{figure(rho)}}} = {pct(floor)}"
        )
    else:
        show.answer("The less two assets move together, the more risk a blend of them cancels.")
        rho = slider("Correlation of bonds (σ 10%) and stocks (σ 20%)", "rho", 0.2, -1.0, 1.0, 0.05)
        curve, straight = (lessons.two_asset_curve((0.04, 0.08), (0.1, 0.2), value) for value in (rho, 1.0))
        show.chart(scatter.blends(curve, straight))
        safest = curve.loc[curve["sigma"].idxmin()]
        a, b = figure(1 - safest["weight"], 3), figure(safest["weight"], 3)
        show.note(
            f"The calmest blend has {formats.percent(safest['weight'], 0)} in stocks. Dashed: a correlation of +1."
        )
        st.latex(
            rf"\sigma^2 = ({a} \cdot 10\%)^2 + ({b} \cdot 20\%)^2 + 2 ({figure(rho)}) ({a} \cdot 10\%)({b} \cdot 20\%)"
            rf" = ({pct(safest['sigma'])})^2"
        )
    question(
        "Can enough assets take the risk to zero?",
        "Only if they are unrelated or offset each other. At a correlation of −1, two are enough. Real stocks share "
        "the market's moves, and that part remains however many you hold.",
    )


def fat_tails() -> None:
    real = sample_history("us-stocks").returns["S&P 500"]
    top = st.container()
    size = controls.switch("Count the days beyond", "beyond", [2, 3, 4], 4, format_func="{}σ".format)
    seen, expected = distribution(real).beyond.loc[size]
    with top:
        show.answer(
            f"From 2000 to 2022 the S&P 500 moved more than {size}σ on {seen:.0f} days. A bell curve with the same σ "
            f"expects {formats.number(expected, 1)}."
        )
    days = lessons.beside_bell_curve(real, seed=0).set_axis(["Real days", "Bell-curve days, same σ"], axis=1)
    colours = tuple(zip(days, (PALETTE[2], GREY), strict=True))
    far = pd.concat([lessons.beyond(column.dropna(), size) for _, column in days.items()])
    days = days.rename_axis("Trading days: 23 real years, then 23 drawn from a bell curve")
    show.chart(lines.lines(days, colours, "Return in a day", marked=far, height=360))
    equations(
        rf"\sigma = {pct(distribution(real).sigma)}",
        rf"{len(real)} \text{{ days}} \times P(|Z| > {size}) = {figure(expected, 1)}",
        rf"\text{{seen: }} {seen:.0f}",
    )
    question(
        "On the real side, the red dots come in bunches. What does that tell you?",
        "σ is not constant: rough days follow rough days. One σ for the whole period is too high in calm years and "
        "far too low in a crisis, which is why the Rolling σ page exists.",
    )


def body(lab: Lab) -> None:
    controls.tabs(
        "classroom",
        {
            "1 Same mean, different ride": partial(same_mean, lab),
            "2 Why n − 1": n_minus_one,
            "3 Why √12 and √252": root_of_time,
            "4 Correlation": correlation,
            "5 Fat tails": fat_tails,
        },
    )


frame.page("Classroom", body)
