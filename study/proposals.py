"""Ways to a Proposed mix: starting points, the frontier, and the nearest mix within the risk limit."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

import core
from core import optimise
from core.charts.base import CURRENT
from core.covariance import ledoit_wolf, sample_covariance, sigmas_of, with_sigmas
from core.statistics import per_period
from core.tolerance import RiskLimit, nearest_within
from data import CASH

from . import words
from .analysis import Analysis

STARTING_POINTS = {
    "Equal weight": "The same amount in every asset.",
    "Minimum σ": "The calmest blend of the assets.",
    "Equal risk": "Every asset carries the same share of the risk.",
    "Highest Sharpe": "The most return above the risk-free rate for each unit of σ.",
    "Same return, least risk": "The calmest mix that is expected to return as much as Current.",
}


class Outlook:
    """Expected returns and covariance per year: history's, except where the user has typed their own."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.study = analysis, analysis.study
        shared, periods = analysis.shared, analysis.periods_per_year
        self.assets = [asset for asset in shared.columns if asset != CASH]
        if not self.assets:
            raise ValueError("No asset has returns on all of these dates, so there is nothing to choose from.")
        # With no more periods than assets, some blend looks riskless by luck alone.
        crowded = len(shared) <= len(self.assets)
        covariance, self.shrinkage = ledoit_wolf(shared) if crowded else (analysis.covariance, 0.0)
        self.covariance = covariance * periods
        if own := {asset: sigma for asset, sigma in self.study.expected_sigmas.items() if asset in self.assets}:
            self.covariance = with_sigmas(self.covariance, own)

    @cached_property
    def past(self) -> pd.DataFrame:
        shared, periods = self.analysis.shared, self.analysis.periods_per_year
        return pd.DataFrame({"mean": shared.mean() * periods, "sigma": sigmas_of(self.analysis.covariance * periods)})

    @cached_property
    def means(self) -> pd.Series:
        means = self.past["mean"].copy()
        means.update(pd.Series(self.study.expected_means, dtype=float))
        return means

    def starting_point(self, name: str) -> pd.Series:
        risky, cap = self.covariance.loc[self.assets, self.assets], self.study.cap
        if name == "Equal weight":
            return optimise.equal_weight(risky, cap)
        if name == "Minimum σ":
            return optimise.minimum_sigma(risky, cap)
        if name == "Equal risk":
            return optimise.equal_risk(risky, cap)
        if name == "Highest Sharpe":
            safe = per_period(self.study.risk_free, self.study.frequency) * self.study.frequency
            return optimise.highest_sharpe(self.means[self.assets], risky, safe, cap)
        current = self.analysis.weights[CURRENT]
        means = self.means if CASH in current else self.means[self.assets]
        target = self.means[current.index] @ current
        return optimise.least_risk_for(target, means, self.covariance, dict.fromkeys(self.assets, cap))

    @cached_property
    def frontier(self) -> core.Frontier:
        return self.analysis.window.remember(
            "frontier",
            (*self.assets, self.study.cap, self.means.to_numpy().tobytes(), self.covariance.to_numpy().tobytes()),
            lambda: core.efficient_frontier(self.means[self.assets], self.covariance, cap=self.study.cap),
        )

    def curve(self) -> pd.DataFrame:
        """The frontier for its chart."""
        weights = self.frontier.weights
        largest = weights.to_numpy().argsort(axis=1)[:, :-4:-1]
        holds = [
            ", ".join(f"{weights.columns[at]} {row[at]:.0%}" for at in order if row[at] >= 0.005)
            for row, order in zip(weights.to_numpy(), largest, strict=True)
        ]
        curve = pd.DataFrame({"sigma": self.frontier.sigmas, "mean": self.frontier.means, "holds": holds})
        return curve.rename_axis("point").reset_index()

    def points(self) -> pd.DataFrame:
        """The mixes and leading assets, on the same footing as the frontier."""
        mixes = {
            mix: (core.portfolio_sigma(weights, self.covariance), self.means[weights.index] @ weights)
            for mix, weights in self.analysis.weights.items()
        }
        sigmas = sigmas_of(self.covariance)
        assets = {asset: (sigmas[asset], self.means[asset]) for asset in self.analysis.leading(self.assets)}
        return pd.DataFrame(mixes | assets, ["sigma", "mean"]).T

    def notes(self) -> list[str]:
        notes = []
        if self.study.cap < 1:
            cap = words.share(self.study.cap)
            notes.append(f"No holding exceeds {cap} in the suggested mixes, the frontier and the risk limit's offer.")
        if absent := [asset for asset in self.study.assets if asset not in self.analysis.shared]:
            notes.append(
                f"Not in the suggestions or the heat map, for lack of returns on some dates: {words.listed(absent)}. "
                "Give an asset a weight to bring it in."
            )
        if self.shrinkage:
            notes.append(
                "There are no more returns than assets, so correlations were shrunk "
                f"{words.percent(self.shrinkage, 0)} of the way toward 0 (Ledoit-Wolf) before choosing mixes."
            )
        if set(self.assets) & {*self.study.expected_means, *self.study.expected_sigmas}:
            notes.append("The frontier and the starting points use your own expected returns and σs where typed.")
        return notes


@dataclass(frozen=True)
class Offer:
    """The nearest mix to Current within the limit. `weights` is None if there is none."""

    weights: pd.Series | None
    needs_cash: bool = False
    moved: float = 0.0  # the share of the money that changes hands


def risks(analysis: Analysis, limit: RiskLimit) -> dict[str, tuple[float, bool]]:
    """Each mix's risk in the limit's terms, and whether it is inside."""
    moments = {
        mix: (row["mean"], row["sigma"], analysis.periods_per_year) for mix, row in analysis.mix_figures.iterrows()
    }
    return {mix: (limit.risk(*given), limit.allows(*given)) for mix, given in moments.items()}


def nearest_offer(analysis: Analysis, limit: RiskLimit) -> Offer:
    """It uses Current's own dates and history's figures, which are what the verdict on it will use."""
    current, cap = analysis.weights[CURRENT], analysis.study.cap

    def search() -> Offer:
        shared = analysis.universe(list(current.index))
        means, covariance = shared.mean(), sample_covariance(shared)
        caps = {asset: 1.0 if asset == CASH else cap for asset in shared.columns}
        risky = means.drop(CASH, errors="ignore")
        for choices in [means] if CASH in current or cap * len(risky) < 1 else [risky, means]:
            found = nearest_within(limit, current, choices, covariance, analysis.periods_per_year, caps)
            if found is not None:
                moved = found.sub(current, fill_value=0.0).abs().sum() / 2
                return Offer(found[found > 0], CASH not in current and CASH in choices, moved)
        return Offer(None)

    return analysis.window.remember("nearest", (analysis.study.risk_free, tuple(current.items()), limit, cap), search)
