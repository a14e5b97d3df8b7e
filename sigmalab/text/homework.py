"""A homework problem in words: the question, the answer and its figures."""

import math
import re
from dataclasses import dataclass

import pandas as pd

from core.charts import betas, scatter
from core.charts.base import Chart
from core.teaching.homework import Blend, Moments
from data.wording import frequency_name, listed, period_name

from ..analysis import homework
from ..analysis.homework import MIX, Assets, Best, Capm
from ..study import number_lists, pasted_returns
from ..study.lessons import Lessons
from . import capm_steps, formats, homework_steps
from .arithmetic import Step, plain, plain_percent
from .formulas import period_digits

KINDS = {
    "states": "States and probabilities",
    "assets": "Mean, σ and correlation",
    "list": "A list of returns",
    "capm": "Beta and CAPM",
}
NO_N_MINUS_ONE = (
    "There is no n − 1 here. That mends a sample, whose mean is estimated from the same few returns. "
    "These states are all that can happen and their probabilities are given, so nothing is estimated."
)
_SAMPLE_OR_NOT = {
    False: "A sample stands for more returns than it holds, and hugs its own mean, so it divides by n − 1.",
    True: "A population is every return that the question is about, so it divides by n.",
}
_CAPM_COLUMNS = {"beta": "Beta", "required": "Required return", "mean": "Forecast", "alpha": "Alpha"}
_BETA_MARGIN = 0.25  # how far the security market line runs past the betas
_SHOWN = 6  # of the returns that were read
_LINE_REACH = 1.25  # how far the capital allocation line runs past the tangency mix


@dataclass(frozen=True)
class Solution:
    question: str
    answer: str
    figures: pd.DataFrame  # as printed
    notes: list[str]
    steps: list[Step]
    chart: Chart | None = None


def solution(typed: Lessons) -> Solution:
    return {"states": _states, "assets": _assets, "list": _list, "capm": _capm}[typed.problem](typed)


def correlations_label(typed: Lessons) -> str:
    pairs = ["–".join(pair) for pair in homework.pairs(typed)]
    return "Correlation" if len(pairs) == 1 else f"Correlations of {', '.join(pairs)}"


def outcomes_label(name: str) -> str:
    return f"Returns of {name}, %"


def how_it_was_read(typed: Lessons) -> str:
    """Said where the typing could mean something else. The problem must be readable."""
    notes = []
    if typed.problem == "list":
        pasted = pasted_returns.read(typed.returns)
        lists, notes = [pasted.returns], _about_paste(pasted)
    elif typed.problem == "capm":
        lists = [typed.safe, typed.market_return, typed.forecasts]
        lists += [typed.stock_sigmas, typed.market_sigma] * typed.find_beta
    else:
        lists = list(typed.outcomes) if typed.problem == "states" else [typed.means, typed.sigmas]
    if any(number_lists.has_decimal_commas(text) for text in lists):
        notes.append("A comma inside a number is read as a decimal mark.")
    elif any(re.search(r"\d,\d", text) and len(text.split()) > 1 for text in lists):
        notes.append("Every comma is read as setting two numbers apart.")
    if notes and typed.problem == "list":
        returns = number_lists.numbers(lists[0], "")
        shown = [f"{value:g}%".replace("-", "−") for value in returns[:_SHOWN]] + ["…"] * (len(returns) > _SHOWN)
        notes.insert(0, f"Read {len(returns):,} returns: {', '.join(shown)}.")
    largest = [max(map(abs, number_lists.numbers(text, "")), default=0) for text in lists if "%" not in text]
    if small := [size for size in largest if 0 < size < 1]:
        notes.append(f"Returns and σ are read in percent: {small[0]:g} is {small[0]:g}%, not {100 * small[0]:g}%.")
    return " ".join(notes)


def _about_paste(pasted: pasted_returns.Pasted) -> list[str]:
    notes = [f"“{pasted.heading[:40]}” is taken as a heading."] if pasted.heading else []
    if labels := pasted.labels:
        notes.append(f"“{labels[0][:20]}” to “{labels[-1][:20]}” are taken as labels.")
    if labels and all(map(number_lists.is_number, labels)):
        notes.append("If they are returns too, type them all on one line.")
    if pasted.is_block:
        notes.append("Every number is taken as a return, line by line. If some are labels, leave them out.")
    if year := re.search(r"(?<![\d.,])(19|20)\d\d(?![\d.%])", pasted.returns):
        notes.append(f"{year[0]} is taken as a return. If it is a year, give each year and its return a line.")
    return notes


def in_each(weights: pd.Series) -> str:
    return listed(f"{plain_percent(weight)} in {name}" for name, weight in weights.items())


def _percents(values: pd.Series) -> str:
    return ", ".join(map(plain_percent, values))


def _row(mean: float, sigma: float) -> dict[str, str]:
    return {"Expected return": plain_percent(mean), "Variance, %²": plain(1e4 * sigma**2), "σ": plain_percent(sigma)}


def _states(typed: Lessons) -> Solution:
    found = homework.states(typed)
    moments, mix, first = found.moments, found.mix, found.outcomes.columns[0]
    rows = {
        name: _row(mean, moments.sigmas[name]) | {"CV": plain(moments.cvs[name])}
        for name, mean in moments.means.items()
    }
    returns = "; ".join(f"{name} returns {_percents(column)}" for name, column in found.outcomes.items())
    given = f"With probabilities {', '.join(plain(chance, 4) for chance in found.chances)}, {returns}."
    if mix is None:
        question = "Find its expected return, variance, σ and CV."
        row = rows[first]
        answer = (
            f"{first} has an expected return of {row['Expected return']}, "
            f"a variance of {row['Variance, %²']} %² and σ {row['σ']}."
        )
    else:
        question = f"Find each one's expected return and σ, their correlation, and the same for {in_each(mix.weights)}."
        answer = _about_mix(mix)
        rows[MIX] = _row(mix.mean, mix.sigma) | {"CV": plain(mix.cv)}
    notes = [_together(moments), NO_N_MINUS_ONE]
    return Solution(f"{given} {question}", answer, pd.DataFrame(rows).T, notes, homework_steps.states(found))


def _about_mix(mix: Blend) -> str:
    mean, sigma = plain_percent(mix.mean), plain_percent(mix.sigma)
    return f"With {in_each(mix.weights)}, the expected return is {mean} and σ is {sigma}."


def _together(moments: Moments) -> str:
    names, correlation = list(moments.means.index), moments.correlation
    return " ".join(
        f"{one} and {other} have a covariance of {plain(1e4 * moments.covariance.at[one, other])} %² and "
        + ("no correlation." if math.isnan(rho := correlation.at[one, other]) else f"a correlation of {plain(rho)}.")
        for at, one in enumerate(names)
        for other in names[at + 1 :]
    )


def _assets(typed: Lessons) -> Solution:
    found = homework.assets(typed)
    moments, least, best, riskless = found.moments, found.least.mix, found.tangency.mix, found.riskless
    answer = _about_mix(found.mix)
    if least:
        answer += f" The least σ is {plain_percent(least.sigma)}, with {in_each(least.weights)}."
    mixes = {MIX: found.mix, **_named("Least risk", found.least), **_named("Tangency", found.tangency)}
    rows = {
        name: {f"In {asset}": plain_percent(weight) for asset, weight in mix.weights.items()}
        | _row(mix.mean, mix.sigma)
        | ({} if riskless is None else {"Sharpe ratio": plain(mix.sharpe(riskless), 4)})
        for name, mix in mixes.items()
    }
    notes = [found.least.reason, found.tangency.reason]
    if any(mix.weights.min() < 0 for mix in mixes.values()):
        notes.append("A negative weight is a short sale.")
    if riskless is None:
        notes.append("Type a risk-free rate to find the tangency mix and the capital allocation line.")
    elif best:
        line = f"{plain_percent(riskless)} + {plain(best.sharpe(riskless), 4)} × σ"
        notes.append(f"The capital allocation line, dashed in the chart, has an expected return of {line}.")
    each = (
        f"{name} expects {plain_percent(mean)} with σ {plain_percent(moments.sigmas[name])}"
        for name, mean in moments.means.items()
    )
    pairs = listed((f"{plain(rho)} between {a} and {b}" for (a, b), rho in found.correlations.items()), 10)
    question = (
        f"{'; '.join(each)}. The correlation is {pairs}. Find the expected return and σ of "
        f"{in_each(found.mix.weights)}, and the mix with the least risk."
    )
    if riskless is not None:
        question += f" At a risk-free rate of {plain_percent(riskless)}, find the tangency mix and its line."
    return Solution(question, answer, pd.DataFrame(rows).T, notes, homework_steps.assets(found), _chart(found))


def _named(name: str, best: Best) -> dict[str, Blend]:
    return {label: mix for label, mix in ((name, best.mix), (f"{name}, no short sales", best.long_only)) if mix}


def _chart(found: Assets) -> Chart:
    best, line = found.tangency.mix, None
    named = {MIX: found.mix, "Least risk": found.least.mix, "Tangency": best}
    mixes = pd.DataFrame({name: {"sigma": mix.sigma, "mean": mix.mean} for name, mix in named.items() if mix}).T
    assets = pd.DataFrame({"sigma": found.moments.sigmas, "mean": found.moments.means})
    if best and found.riskless is not None:
        sigmas = pd.Series([0.0, _LINE_REACH * best.sigma])
        line = pd.DataFrame({"sigma": sigmas, "mean": found.riskless + best.sharpe(found.riskless) * sigmas})
    return scatter.opportunities(homework.curve(found), assets, mixes, line)


def _list(typed: Lessons) -> Solution:
    found = homework.listed(typed)
    periods, digits = typed.per, period_digits(typed.per)
    returns = f"{len(found.table):,} {frequency_name(periods)} returns"
    kind = "a population" if typed.population else "a sample"
    mean, sigma = plain_percent(found.mean, digits), plain_percent(found.sigma, digits)
    yearly = f", or {plain_percent(found.sigma_annual)} a year" if periods > 1 else ""
    cells = {"Mean": mean, "Variance, %²": plain(1e4 * found.variance, digits), "σ": sigma, "CV": plain(found.cv)}
    if periods > 1:
        cells |= {"Mean a year": plain_percent(found.mean_annual), "σ a year": plain_percent(found.sigma_annual)}
    cells["Growth a year"] = plain_percent(found.cagr) if math.isfinite(found.cagr) else formats.DASH
    return Solution(
        f"Take these {returns} as {kind}. Find their mean, variance, σ and CV{', and σ a year' * (periods > 1)}.",
        f"As {kind}, these {returns} have a mean of {mean} and σ {sigma} a {period_name(periods)}{yearly}.",
        pd.DataFrame(cells, [frequency_name(periods).capitalize()]),
        [_SAMPLE_OR_NOT[typed.population]],
        homework_steps.listed(found),
    )


def _capm(typed: Lessons) -> Solution:
    found = homework.capm(typed)
    rows, line = found.figures, found.line
    cells = rows.filter(_CAPM_COLUMNS).map(plain_percent).assign(beta=[plain(beta, 3) for beta in rows["beta"]])
    last = cells.iloc[-1]
    subject = f"With {in_each(found.assets['weight'])}, the mix" if last.name == MIX else last.name
    figures = [f"a beta of {last['beta']}", f"a required return of {last['required']}"]
    notes = [f"The security market line is {plain_percent(line.risk_free)} + beta × {plain_percent(line.premium)}."]
    if line.premium <= 0:
        notes.append("It does not rise, as the market's return is not above the risk-free rate. Was that its premium?")
    if "alpha" in rows:
        figures.append(f"an alpha of {last['alpha']}")
        notes += [f"{name} lies {_verdict(alpha)}." for name, alpha in found.assets["alpha"].items()]
    else:
        notes.append("Type forecast returns to find each alpha.")
    answer, table = f"{subject} has {listed(figures)}.", cells.rename(columns=_CAPM_COLUMNS)
    return Solution(_capm_question(found), answer, table, notes, capm_steps.steps(found), _market_line(found))


def _verdict(alpha: float) -> str:
    if alpha == 0:
        return "on it, so it is fairly priced"
    return "above it, so it is underpriced" if alpha > 0 else "below it, so it is overpriced"


def _capm_question(found: Capm) -> str:
    def given(row: pd.Series) -> str:
        facts = (
            [f"σ {plain_percent(row['sigma'])}", f"a correlation of {plain(row['correlation'])} with the market"]
            if found.market_sigma
            else [f"a beta of {plain(row['beta'], 3)}"]
        )
        return listed(facts + ([f"a forecast of {plain_percent(row['mean'])}"] if "mean" in row else []))

    assets, line = found.assets, found.line
    swing = f" with σ {plain_percent(found.market_sigma)}" if found.market_sigma else ""
    wanted = listed(["beta"] * bool(found.market_sigma) + ["required return"] + ["alpha"] * ("alpha" in assets))
    mix = f", and the beta and required return of {in_each(assets['weight'])}" if "weight" in assets else ""
    whose = "each one's" if mix else "its"
    return (
        f"The risk-free rate is {plain_percent(line.risk_free)}, and the market expects "
        f"{plain_percent(line.market_return)}{swing}. "
        f"{'; '.join(f'{name} has {given(row)}' for name, row in assets.iterrows())}. "
        f"Find {whose} {wanted}{mix}."
    )


def _market_line(found: Capm) -> Chart:
    rows = found.figures.assign(mean=found.figures.get("mean", found.figures["required"]))
    ends = pd.Series([min(0.0, rows["beta"].min() - _BETA_MARGIN), max(1.0, rows["beta"].max()) + _BETA_MARGIN])
    line = pd.DataFrame({"beta": ends, "mean": found.line.required(ends)})
    return betas.security_market_line(line, rows[["beta", "required", "mean"]])
