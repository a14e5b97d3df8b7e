"""The figures of a study's assets and mixes. Pages, the PDF and the workbook all read them here.

A figure that cannot be had raises a ValueError whose text tells the user why.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

import core
from core.alignment import limiting_assets, shared_returns
from core.charts.base import CURRENT, PROPOSED, Look
from core.covariance import sample_covariance
from core.distribution import bad_year, year_quantile
from core.portfolio import RiskSources, risk_sources, trades
from core.statistics import annual_sigma, drawdown, growth, per_period, worst_run
from data import CASH

from . import words
from .changes import without_history
from .measures import MEASURES, Paired
from .model import CURRENCIES, Study
from .window import Window

MOST_CHARTED = 12
_SAME_FOR_THE_SAME_MIXES = ("typed", "totals", "weights", "mixes", "held", "covariance", "targets")
_SAME_AT_THE_SAME_RATE = ("returns", "shared")  # these have a column for cash even if no mix holds it


class Analysis:
    def __init__(self, study: Study, earlier: "Analysis | None" = None) -> None:
        self.study = study
        self.window: Window = earlier.window if earlier and earlier.window.fits(study) else Window(study)
        self.periods_per_year = study.frequency
        self.look = Look((*study.history.returns.columns, CASH), CURRENCIES[study.currency])
        self.holdable = list(dict.fromkeys([*study.assets, CASH]))
        # All that the mixes' returns depend on beyond the window.
        interest = study.risk_free if CASH in study.current | study.proposed else None
        self.mix_key = (interest, tuple(study.current.items()), tuple(study.proposed.items()))
        self._grounds = (self.window, self.mix_key, study.positions)
        if earlier and earlier._grounds == self._grounds:
            same_rate = earlier.study.risk_free == study.risk_free
            kept = _SAME_FOR_THE_SAME_MIXES + (_SAME_AT_THE_SAME_RATE if same_rate else ())
            vars(self).update({name: vars(earlier)[name] for name in kept if name in vars(earlier)})

    def money(self, value: float, *, signed: bool = False) -> str:
        return words.money(value, self.look.symbol, signed=signed)

    def about(self, value: float) -> str:
        return self.money(words.rounded(value))

    @cached_property
    def typed(self) -> dict[str, pd.Series]:
        """Both mixes' weights as typed, over the chosen assets and cash. Proposed follows Current until it is set."""
        tables = {CURRENT: self.study.current, PROPOSED: self.study.proposed or self.study.current}
        return {
            mix: pd.Series([table.get(asset, 0.0) for asset in self.holdable], self.holdable, dtype=float)
            for mix, table in tables.items()
        }

    @cached_property
    def totals(self) -> dict[str, float]:
        """The typed total of each mix that exists in its own right."""
        return {mix: weights.sum() for mix, weights in self.typed.items() if mix == CURRENT or self.study.proposed}

    @cached_property
    def weights(self) -> dict[str, pd.Series]:
        """The holdings of each usable mix, as shares of its total."""
        if waiting := without_history(self.study, left_out=False):
            raise ValueError(
                f"There is no history yet for {words.listed(sorted(waiting, key=lambda symbol: -waiting[symbol]))}: "
                f"{words.percent(sum(waiting.values()), 0)} of the money. In the holdings panel of the Start page, "
                "fetch their prices, pick stand-ins or leave them out."
            )
        usable = {mix: self.typed[mix] / total for mix, total in self.totals.items() if total >= 0.01}
        if CURRENT not in usable:
            raise ValueError("The Current mix holds nothing among the chosen assets. Give it weights on the Mix page.")
        return {mix: weights[weights != 0] for mix, weights in usable.items()}

    @cached_property
    def mixes(self) -> list[str]:
        """The mixes that have figures; empty if none has."""
        try:
            return list(self.targets)
        except ValueError:
            return []

    @cached_property
    def has_returns(self) -> bool:
        try:
            return not self.window.returns.empty
        except ValueError:
            return False

    def coverage(self) -> pd.DataFrame:
        """For each loaded series, whatever is chosen: its dates, its returns and its gaps."""
        history, rows = self.study.history, {}
        for name, returns in history.returns.items():
            known = returns.dropna().index
            dates = words.span(known[0], known[-1], history.periods_per_year) if len(known) else words.DASH
            gaps = len(returns.loc[known[0] : known[-1]]) - len(known) if len(known) else 0
            rows[name] = {"Dates": dates, "n": len(known), "gaps": gaps}
        return pd.DataFrame.from_dict(rows, orient="index")

    @cached_property
    def held(self) -> list[str]:
        """What either mix holds, largest first."""
        mixes = [weights.abs().to_dict() for weights in self.weights.values()]
        sizes = {asset: max(mix.get(asset, 0.0) for mix in mixes) for asset in self.holdable}
        return sorted((asset for asset in sizes if sizes[asset]), key=lambda asset: -sizes[asset])

    @cached_property
    def returns(self) -> pd.DataFrame:
        """The chosen assets and cash, which earns the risk-free rate unless the data has a series of that name."""
        if CASH in self.window.returns:
            return self.window.returns
        rate = per_period(self.study.risk_free, self.periods_per_year)
        return pd.concat([self.window.returns, pd.Series(rate, self.window.returns.index, name=CASH)], axis=1)

    def share_dates(self, assets: Iterable[str], held: list[str] | None = None) -> pd.DataFrame:
        """The assets on the dates they share. Only those `held`, if given, can cost the first of these dates."""
        names = list(assets)
        shared = shared_returns(self.returns[names], self.window.longest_closure)
        if len(shared) and self.window.starts_unevenly(held or names, shared.index[0]):
            shared = shared.iloc[1:]
        if len(shared) < 2:
            culprits = limiting_assets(self.returns[names]) or names
            raise ValueError(
                f"These assets share fewer than 2 returns in the chosen dates, because of {words.listed(culprits)}. "
                "Widen the dates, or leave that out."
            )
        if CASH in names and CASH not in self.window.returns:
            # Interest compounded over a dropped date would make cash seem to swing.
            shared[CASH] = self.returns[CASH]
        return shared

    def universe(self, held: list[str]) -> pd.DataFrame:
        """`held` on the dates they share, with every other asset that has a return on all of those dates."""
        known, assets = self.returns.notna().to_numpy(), self.returns.columns
        known = known[known[:, assets.get_indexer(held)].all(axis=1)]
        return self.share_dates(assets[known.all(axis=0)] if len(known) >= 2 else held, held)

    @cached_property
    def shared(self) -> pd.DataFrame:
        return self.universe(self.held)

    @cached_property
    def covariance(self) -> pd.DataFrame:
        return sample_covariance(self.shared)

    @cached_property
    def targets(self) -> pd.DataFrame:
        """Each mix's returns if always at its target weights. Their σ is √(wᵀΣw)."""
        return pd.DataFrame({mix: self.shared[weights.index] @ weights for mix, weights in self.weights.items()})

    @cached_property
    def histories(self) -> pd.DataFrame:
        """Each mix's returns as lived: drifting between rebalancings, after the fee."""
        rule, fee, periods = self.study.rebalance, self.study.fee, self.periods_per_year
        return self.window.remember(
            "histories",
            (self.mix_key, rule, fee),
            lambda: pd.DataFrame(
                {
                    mix: core.portfolio_returns(self.shared, weights, rule, fee=fee, periods_per_year=periods)
                    for mix, weights in self.weights.items()
                }
            ),
        )

    def series(self, name: str) -> pd.Series:
        """The returns behind a mix's or an asset's σ."""
        return (self.targets if name in self.mixes else self.window.returns)[name].dropna()

    def lived(self, name: str) -> pd.Series:
        """The returns behind its growth and drawdown."""
        return (self.histories if name in self.mixes else self.window.returns)[name].dropna()

    def _summary(self, returns: pd.DataFrame) -> pd.DataFrame:
        periods, value = self.periods_per_year, self.study.value
        table = core.summary(returns, periods, risk_free=self.study.risk_free)
        outlook = table["mean"].to_numpy(), table["sigma"].to_numpy(), periods
        money = [bad_year(*outlook), 1 + year_quantile(*outlook, 0.025), 1 + year_quantile(*outlook, 0.975)]
        table[["bad_year", "year_low", "year_high"]] = words.rounded(value * np.column_stack(money))
        return table

    @cached_property
    def asset_figures(self) -> pd.DataFrame:
        inputs = self.study.risk_free, self.study.value
        return self.window.remember("assets", inputs, lambda: self._summary(self.window.returns))

    @cached_property
    def mix_figures(self) -> pd.DataFrame:
        lived = core.summary(self.histories, self.periods_per_year)
        return self._summary(self.targets).assign(
            cagr=lived["cagr"],
            max_drawdown=lived["max_drawdown"],
            sigma_drifting=lived["sigma_annual"],
            worst_year=[worst_run(returns, self.periods_per_year) for _, returns in self.histories.items()],
        )

    @cached_property
    def figures(self) -> pd.DataFrame:
        """A row for each mix, then for each asset."""
        return pd.concat([self.mix_figures, self.asset_figures], join="inner") if self.mixes else self.asset_figures

    @cached_property
    def subjects(self) -> list[str]:
        """The mixes and assets that have a σ."""
        return list(self.figures.index[self.figures["n"] >= 2])

    @cached_property
    def measured(self) -> list[str]:
        """The assets that have a σ, the largest holdings first."""
        return self.leading((name for name in self.subjects if name not in self.mixes), len(self.subjects))

    def interval(self, name: str) -> tuple[float, float]:
        """Where the true annual σ lies, with 95% confidence."""
        low, high = core.sigma_interval(self.series(name))
        return annual_sigma(low, self.periods_per_year), annual_sigma(high, self.periods_per_year)

    def leading(self, among: Iterable[str], most: int = MOST_CHARTED) -> list[str]:
        """The few assets that matter: the largest holdings, then the rest in the data's order."""
        names = dict.fromkeys(among)
        held = [name for name in self.held if name in names] if self.mixes else []
        return list(dict.fromkeys([*held, *names]))[:most]

    @cached_property
    def points(self) -> pd.DataFrame:
        """The mixes and leading assets for the risk-return scatter."""
        charted = self.measured[:MOST_CHARTED]
        names = [*self.mixes, *charted]
        kept = self.window.remember("intervals", tuple(charted), lambda: [self.interval(name) for name in charted])
        bounds = [*map(self.interval, self.mixes), *kept]
        points = self.figures.loc[names, ["sigma_annual", "mean_annual"]].set_axis(["sigma", "mean"], axis=1)
        return points.join(pd.DataFrame(bounds, names, ["low", "high"]))

    def sources(self, mix: str) -> RiskSources:
        """Where the mix's annual σ comes from, the largest share of risk first."""

        def take_apart() -> RiskSources:
            found = risk_sources(self.weights[mix], self.covariance * self.periods_per_year)
            return replace(found, table=found.table.sort_values(["risk_share", "weight"], ascending=False))

        return self.window.remember(("sources", mix), self.mix_key, take_apart)

    def money_and_risk(self, mix: str) -> pd.DataFrame:
        """Share of money against share of risk, for the holdings with the most risk."""
        shares = self.sources(mix).table.head(MOST_CHARTED)[["weight", "risk_share"]]
        return shares.rename(columns=lambda key: MEASURES[key].label)

    def growth(self, names: list[str]) -> pd.DataFrame:
        values = pd.DataFrame({name: growth(self.lived(name), self.study.value) for name in names}).sort_index()
        start = self.window.from_start(values, self.study.value)
        # An asset that starts later begins at its own first return.
        start.iloc[0] = start.iloc[0].where(values.iloc[0].notna(), math.nan)
        return start

    def drawdowns(self, names: list[str]) -> pd.DataFrame:
        return pd.DataFrame({name: drawdown(self.lived(name)) for name in names}).sort_index()

    @cached_property
    def trades(self) -> pd.DataFrame:
        """Empty until there is a proposal that differs."""
        return trades(self.weights[CURRENT], self.weights.get(PROPOSED, self.weights[CURRENT]), self.study.value)

    def headline_figures(self) -> list[Paired]:
        printed = self.comparison[self.mixes]
        keys = ("sigma_annual", "cagr", "max_drawdown", "worst_year")
        return [Paired(MEASURES[key].label, self.meaning(key), dict(printed.loc[key])) for key in keys]

    def meaning(self, key: str) -> str:
        """A measure's help text, with the reason if a mix's figure is undefined."""
        measure = MEASURES[key]
        return measure.help + (f" It is undefined here: {measure.undefined}." if self.mix_figures[key].hasnans else "")

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """As printed: a row per measure and a column per mix, with the change if there are two."""
        keys = ["sigma_annual", "sigma_drifting", "cagr", "sharpe", "max_drawdown", "worst_year"]
        keys += ["bad_year", "year_low", "year_high"]
        columns = dict(zip(self.mixes, self.mix_figures[keys].to_numpy(), strict=True))
        if PROPOSED in columns:
            pairs = zip(keys, columns[CURRENT], columns[PROPOSED], strict=True)
            columns["Change"] = [MEASURES[key].change(before, after) for key, before, after in pairs]
        cells = [
            [
                MEASURES[key].text(values[at], self.look.symbol, signed=name == "Change")
                for name, values in columns.items()
            ]
            for at, key in enumerate(keys)
        ]
        return pd.DataFrame(cells, keys, list(columns))
