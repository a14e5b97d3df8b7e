"""What happened to the mixes and assets. `among` is as in `basis.record`: mixes to be measured alike with."""

from collections.abc import Iterable

import pandas as pd

import core
from core.portfolio.covariance import sample_covariance
from core.statistics import per_period
from data import InputError

from . import basis
from .basis import Basis, Names, weights, window
from .lab import Lab, bulky, remembered

MOST_CHARTED = 12


@remembered
def shares(lab: Lab) -> dict[str, pd.Series]:
    """The weights of each mix that has figures. If the one held now has none, an InputError says why."""
    return {mix: weights.shares_of(lab, mix) for mix in basis.with_records(lab)}


@remembered
def mixes(lab: Lab) -> list[str]:
    """The mixes that have figures, the one held now first; empty if that one has none."""
    try:
        return list(basis.with_records(lab))
    except InputError:
        return []


@remembered
def own_mixes(lab: Lab) -> list[str]:
    """Those of them that are the user's."""
    return [mix for mix in mixes(lab) if mix in lab.study.own_names]


def benchmark(lab: Lab) -> str | None:
    """If it has figures."""
    return lab.study.benchmark if lab.study.benchmark in mixes(lab) else None


@remembered
def proposal(lab: Lab) -> str | None:
    """The mix that trades lead to, if it has figures."""
    return lab.study.proposal if lab.study.proposal in mixes(lab) else None


def contender(lab: Lab) -> str | None:
    """The mix to set against the one held now: the proposal, or else the latest to be added."""
    return proposal(lab) or next(reversed(own_mixes(lab)[1:]), None)


@remembered
def held(lab: Lab) -> list[str]:
    """What the user's mixes hold, the largest first."""
    sizes = [shares(lab)[mix].abs().to_dict() for mix in own_mixes(lab)]
    names = [name for name in weights.holdable(lab) if any(name in mix for mix in sizes)]
    return sorted(names, key=lambda name: -max(mix.get(name, 0.0) for mix in sizes))


def leading(lab: Lab, names: Iterable[str], most: int = MOST_CHARTED) -> list[str]:
    """The few assets that matter: the largest holdings, then the rest in the data's order."""
    wanted = dict.fromkeys(names)
    return list(dict.fromkeys([*(name for name in held(lab) if name in wanted), *wanted]))[:most]


@remembered
def of(lab: Lab, name: str, among: Names = ()) -> Basis:
    """What a mix's or an asset's record rests on."""
    return basis.record(lab, name, among) if name in lab.study.mix_names else window.of_assets(lab, (name,))


def unlike_first(lab: Lab, among: Names = ()) -> list[str]:
    """The mixes whose figures are of other dates or another frequency than those of the one held now."""
    return [mix for mix in mixes(lab) if not of(lab, mix, among).is_like(of(lab, lab.study.first, among))]


@remembered
@bulky
def assets(lab: Lab) -> Basis:
    """What the user's mixes hold, with cash and every other asset that is real on all of those dates."""
    return basis.records.assets_beside(lab, tuple(mix for mix in basis.with_records(lab) if mix in lab.study.own_names))


@remembered
def covariance(lab: Lab) -> pd.DataFrame:
    """Of `assets`, per period."""
    return sample_covariance(assets(lab).returns)


@remembered
def mix_covariance(lab: Lab, mix: str) -> pd.DataFrame:
    """Of a mix's own series, per period."""
    return sample_covariance(of(lab, mix).returns)


@remembered
def series(lab: Lab, name: str, among: Names = ()) -> pd.Series:
    """The returns behind a mix's or an asset's σ. A mix is always at its target weights."""
    behind = of(lab, name, among)
    is_mix = name in lab.study.mix_names
    return behind.at_weights(weights.shares_of(lab, name)).rename(name) if is_mix else behind.returns[name]


@remembered
def lived(lab: Lab, name: str, among: Names = ()) -> pd.Series:
    """The returns behind its growth and falls. A mix drifts between rebalancings, and pays the fee."""
    study, behind = lab.study, of(lab, name, among)
    if name not in study.mix_names:
        return behind.returns[name]
    returns = _before_fee(lab, name, among)
    fee = study.fee_of(name)
    return (1 + returns) * (1 + per_period(-fee, behind.pace)) - 1 if fee else returns


@remembered
def _before_fee(lab: Lab, mix: str, among: Names) -> pd.Series:
    behind, held = of(lab, mix, among), weights.shares_of(lab, mix)
    return core.portfolio_returns(
        behind.returns, held, lab.study.rebalance, periods_per_year=behind.periods_per_year, band=lab.study.band
    )


def estimated(lab: Lab, names: Iterable[str], among: Names = ()) -> pd.DataFrame:
    """For each of these mixes and assets, the dates on which its return is partly an estimate."""
    return pd.DataFrame({name: of(lab, name, among).is_estimate.any(axis=1) for name in names})
