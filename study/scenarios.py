"""Both mixes under past crises, the user's own shocks, and simulated futures."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

import core
from core import crises
from core.charts.base import CURRENT
from core.checks import NOISE
from core.covariance import stressed
from core.crises import Stretch
from core.distribution import bad_year
from core.replay import Estimate, Replay, replay, usable_returns, with_estimates
from core.shocks import stress_grid
from core.simulation import bad_years_by_model, draw_markets, invest
from core.statistics import annual_sigma

from . import words
from .analysis import Analysis
from .measures import MEASURES, Paired
from .model import Scenario

OWN_DATES = "Your own dates"
MODELS = {"bootstrap": "History, reshuffled", "lognormal": "Bell curve", "student_t": "Fat tails"}
MODEL_HELP = {
    "bootstrap": "Block bootstrap: strings real stretches of history together, keeping fat tails and bad runs.",
    "lognormal": "Lognormal: every step is a fresh draw from a bell curve of log returns.",
    "student_t": "Student-t: like the bell curve, with extremes as common as they were in the history.",
}


@dataclass(frozen=True)
class Episode:
    """A stretch replayed with each mix. If it cannot be, `replays` is empty and `problem` says why."""

    stretch: Stretch
    replays: dict[str, Replay]
    estimates: list[Estimate]
    problem: str = ""


def episodes(analysis: Analysis) -> dict[str, Episode]:
    """The dated crises that the data covers, then the mixes' own worst falls."""

    def replay_all() -> dict[str, Episode]:
        dated = crises.covered_crises(analysis.returns.index, analysis.periods_per_year)
        worst = [
            stretch
            for mix, returns in analysis.histories.items()
            for stretch in crises.worst_stretches(returns, f"{mix}'s worst fall no.", 3 if mix == CURRENT else 1)
        ]
        return _replayed(analysis, [*dated, *worst])

    study = analysis.study
    return analysis.window.remember("episodes", (analysis.mix_key, study.rebalance, study.fee), replay_all)


def own_episode(analysis: Analysis) -> Episode | None:
    """The returns dated from the user's own start to their own end; None until both are set."""
    first, last, index = analysis.study.own_start, analysis.study.own_end, analysis.returns.index
    if first is None or last is None:
        return None
    if isinstance(index, pd.DatetimeIndex):
        stretch = crises.dated_between(
            OWN_DATES, pd.Timestamp(first), pd.Timestamp(last), index, analysis.periods_per_year
        )
    else:
        # Undated rows are numbered at the data's own frequency, which the sidebar may have coarsened.
        size = analysis.study.history.periods_per_year // analysis.periods_per_year
        rows = index[(index * size >= first) & ((index - 1) * size < last)]
        stretch = Stretch(OWN_DATES, rows[0], rows[-1]) if len(rows) else None
    if stretch is None:
        reason = f"Choose a start before the end, both within {analysis.window.span(index)}."
        return Episode(Stretch(OWN_DATES, index[0], index[-1]), {}, [], reason)
    return _replayed(analysis, [stretch])[OWN_DATES]


def _replayed(analysis: Analysis, stretches: list[Stretch]) -> dict[str, Episode]:
    periods, rule = analysis.periods_per_year, analysis.study.rebalance
    found = {}
    for stretch in stretches:
        try:
            usable = usable_returns(analysis.returns, stretch, analysis.window.holiday, priced=analysis.window.priced)
            returns, estimates = with_estimates(usable, analysis.held, stretch)
        except ValueError as error:
            found[stretch.name] = Episode(stretch, {}, [], str(error))
            continue
        replays = {mix: replay(returns, weights, stretch, rule, periods) for mix, weights in analysis.weights.items()}
        found[stretch.name] = Episode(stretch, replays, estimates)
    return found


def episode_path(analysis: Analysis, episode: Episode) -> pd.DataFrame:
    """The mixes' value in money, until the last of them has recovered."""
    paths = pd.DataFrame({mix: found.path for mix, found in episode.replays.items()})
    waits = [found.recovery for found in episode.replays.values()]
    if not any(map(math.isnan, waits)):
        paths = paths.iloc[: len(paths.loc[: episode.stretch.last]) + int(max(waits))]
    return analysis.window.from_start(paths, 1.0) * analysis.study.value


def episode_damage(analysis: Analysis, episode: Episode) -> pd.DataFrame:
    """Each holding's gain or loss in money, worst first."""
    damage = pd.DataFrame({mix: found.damage for mix, found in episode.replays.items()}) * analysis.study.value
    return damage.loc[damage.min(axis=1).sort_values().index]


def recovery_text(analysis: Analysis, found: Replay) -> str:
    if math.isnan(found.recovery):
        return "Not within the data"
    return words.duration(found.recovery, analysis.periods_per_year) if found.recovery else "No loss"


def episode_figures(analysis: Analysis, episode: Episode) -> list[Paired]:
    replays, value = episode.replays.items(), analysis.study.value
    return [
        Paired(
            "Gain or loss",
            "From the start of the stretch to its end.",
            {mix: analysis.money(found.change * value, signed=True) for mix, found in replays},
        ),
        Paired(
            "Time to recover",
            "From the end of the stretch until the mix was back at its starting value.",
            {mix: recovery_text(analysis, found) for mix, found in replays},
        ),
    ]


def episode_table(analysis: Analysis, among: list[Episode]) -> pd.DataFrame:
    """A row per replayed stretch: Dates, each mix's change in money and its recovery, and a Note."""
    rows: dict[str, dict[str, object]] = {}
    listed = set()
    for episode in (episode for episode in among if episode.replays):
        stretch = episode.stretch
        if (stretch.first, stretch.last) in listed:  # a worst fall that is one of the crises
            continue
        listed.add((stretch.first, stretch.last))
        marks = {"Too short for this data": stretch.too_short, "Partly estimated": episode.estimates}
        rows[stretch.name] = {
            "Dates": words.span(stretch.first, stretch.last, analysis.periods_per_year),
            **{mix: found.change * analysis.study.value for mix, found in episode.replays.items()},
            **{f"{mix} recovery": recovery_text(analysis, found) for mix, found in episode.replays.items()},
            "Note": "; ".join(mark for mark, applies in marks.items() if applies),
        }
    table = pd.DataFrame.from_dict(rows, orient="index")
    return table if any(row["Note"] for row in rows.values()) else table.drop(columns="Note", errors="ignore")


def moves(analysis: Analysis, scenario: Scenario) -> pd.Series:
    """Every asset's move. With no shock on any of them, nothing moves."""
    shocks = {asset: move for asset, move in scenario.shocks.items() if asset in analysis.covariance}
    return core.propagate_shock(shocks, analysis.covariance) if shocks else pd.Series(0.0, analysis.covariance.index)


def outcome(analysis: Analysis, scenario: Scenario) -> pd.DataFrame:
    """A row per mix: the shock's effect in money, and annual σ and the bad year in money under the stress."""
    moved, periods, value = moves(analysis, scenario), analysis.periods_per_year, analysis.study.value
    covariance = stressed(analysis.covariance, scenario.volatility, scenario.correlation)
    rows = {}
    for mix, weights in analysis.weights.items():
        sigma = core.portfolio_sigma(weights, covariance)
        rows[mix] = {
            "shock": value * (moved[weights.index] @ weights),
            "sigma_annual": annual_sigma(sigma, periods),
            "bad_year": words.rounded(value * bad_year(analysis.mix_figures.at[mix, "mean"], sigma, periods)),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def before_and_after(analysis: Analysis) -> pd.DataFrame:
    """σ and the bad year as they were and under the what-if's stress, as printed."""
    rows = {}
    for key, label in (("sigma_annual", "σ a year"), ("bad_year", "Bad year")):
        for moment, table in (
            ("as it was", analysis.mix_figures),
            ("rougher", outcome(analysis, analysis.study.what_if)),
        ):
            rows[f"{label}, {moment}"] = [MEASURES[key].text(value, analysis.look.symbol) for value in table[key]]
    return pd.DataFrame(rows, analysis.mixes).T


def describe(analysis: Analysis, scenario: Scenario) -> str:
    parts = [
        f"{asset} {words.percent(move, 0, signed=True)}" + ("" if asset in analysis.covariance else " (not applied)")
        for asset, move in scenario.shocks.items()
    ]
    if scenario.volatility != 1:
        parts.append(f"σ × {scenario.volatility:g}")
    if scenario.correlation:
        parts.append(f"correlations {words.share(scenario.correlation)} of the way to 1")
    return ", ".join(parts) or "No change"


def scenario_table(analysis: Analysis) -> pd.DataFrame:
    """A row per named scenario: Assumes, then "<mix> shock", "<mix> sigma_annual" and "<mix> bad_year"."""
    rows = {
        scenario.name: {"Assumes": describe(analysis, scenario)}
        | {f"{mix} {key}": value for (key, mix), value in outcome(analysis, scenario).unstack().items()}
        for scenario in analysis.study.scenarios
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def stress_cells(analysis: Analysis, mix: str) -> pd.DataFrame:
    mean = analysis.mix_figures.at[mix, "mean"]
    grid = stress_grid(analysis.weights[mix], mean, analysis.covariance, analysis.periods_per_year)
    return grid.assign(loss=words.rounded(grid["bad_year"] * analysis.study.value))


def _assumptions(analysis: Analysis, mix: str) -> dict[str, Any]:
    plan, weights = analysis.study.projection, analysis.weights[mix]
    volatility = plan.volatility
    if plan.correlation and (usual := core.portfolio_sigma(weights, analysis.covariance)) > NOISE:
        volatility *= core.portfolio_sigma(weights, stressed(analysis.covariance, 1.0, plan.correlation)) / usual
    return {"mean": plan.means.get(mix), "sigma": plan.sigmas.get(mix), "volatility": volatility}


def futures(analysis: Analysis) -> dict[str, core.Simulation]:
    """Both mixes have returns on the same dates and share a seed, so they ride the same draws."""
    study, plan = analysis.study, analysis.study.projection
    options = {name: getattr(plan, name) for name in ("years", "method", "paths", "seed", "uncertain_mean")}

    def run(mix: str, returns: pd.Series) -> core.Simulation:
        given: dict[str, Any] = {**options, **_assumptions(analysis, mix), "fee": study.fee}
        inputs = (returns.to_numpy().tobytes(), *given.values())
        markets = analysis.window.remember(
            ("markets", mix), inputs, lambda: draw_markets(returns, analysis.periods_per_year, **given)
        )
        money = study.value, plan.cash_flow, plan.inflation, plan.goal
        return analysis.window.remember(
            ("future", mix),
            (inputs, money, plan.todays_money),
            lambda: invest(markets, *money, todays_money=plan.todays_money),
        )

    return {mix: run(mix, returns) for mix, returns in analysis.targets.items()}


def future_figures(analysis: Analysis, runs: dict[str, core.Simulation]) -> list[Paired]:
    plan = analysis.study.projection

    def each(text: Callable[[core.Simulation], str]) -> dict[str, str]:
        return {mix: text(run) for mix, run in runs.items()}

    return [
        Paired(
            "Middle outcome",
            "Half of the futures end above this, and half below.",
            each(lambda run: analysis.about(run.percentiles[50].iloc[-1])),
        ),
        Paired(
            "Chance of the goal",
            "The share of futures that end at or above the goal.",
            each(lambda run: words.chance(run.success_rate)),
        )
        if plan.goal
        else Paired(
            "Poor outcome",
            "1 future in 20 ends below this.",
            each(lambda run: analysis.about(run.percentiles[5].iloc[-1])),
        ),
        Paired(
            "Likely deepest fall",
            "The drawdown to expect on the way: half of the futures have a deeper one.",
            each(lambda run: words.percent(run.drawdowns["typical"], 0)),
        ),
        Paired(
            "Chance of running out",
            "The share of futures in which withdrawals use up the money.",
            each(lambda run: words.chance(run.ran_out_rate)),
        )
        if plan.cash_flow < 0
        else Paired(
            "Severe deepest fall",
            "1 future in 20 has a deeper drawdown on the way.",
            each(lambda run: words.percent(run.drawdowns["bad"], 0)),
        ),
    ]


def model_losses(analysis: Analysis) -> pd.DataFrame:
    """A row per model. Columns "<mix>, 1 in 20" and "<mix>, 1 in 100": what so few years fall below, in money."""

    def of(mix: str) -> pd.DataFrame:
        given = _assumptions(analysis, mix)
        returns = analysis.window.remember(
            ("models", mix),
            (analysis.mix_key, *given.values()),
            lambda: bad_years_by_model(analysis.targets[mix], analysis.periods_per_year, **given),
        )
        return returns.add_prefix(f"{mix}, 1 in ")

    return (pd.concat(map(of, analysis.mixes), axis=1).rename(MODELS) * analysis.study.value).map(words.rounded)
