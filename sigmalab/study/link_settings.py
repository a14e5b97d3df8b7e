"""The settings that a link carries, each under its key. One that has its usual value is not written."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any, NamedTuple

from core.portfolio.limit import RiskLimit

from .model import Study
from .parts import Label, changed, value_at

Query = Mapping[str, list[str]]


class Form(NamedTuple):
    write: Callable[[Any], list[str]]
    read: Callable[[list[str]], Any]


def _single(write: Callable[[Any], str], read: Callable[[str], Any]) -> Form:
    return Form(lambda value: [write(value)], lambda texts: read(texts[-1]))


def _by_name(inner: Form) -> Form:
    def read(entries: list[str]) -> dict[str, Any]:
        return {name: inner.read([text]) for name, _, text in (entry.rpartition(":") for entry in entries)}

    return Form(lambda table: [f"{name}:{inner.write(value)[0]}" for name, value in table.items()], read)


def _label(text: str) -> Label:
    return int(text) if text.isdigit() else date.fromisoformat(text)


def _limit(text: str) -> RiskLimit:
    kind, _, amount = text.partition(":")
    return RiskLimit(kind, PERCENT.read([amount]))


PERCENT = _single(lambda fraction: f"{100 * fraction:.8g}", lambda text: float(text) / 100)
PERCENTS = _by_name(PERCENT)
_TEXT, _WHOLE, _NUMBER, _ROW = (_single(str, read) for read in (str, int, float, _label))
_FLAG = _single(lambda is_on: "yes" if is_on else "no", lambda text: text != "no")
_LIMIT = _single(lambda limit: f"{limit.kind}:{PERCENT.write(limit.amount)[0]}", _limit)

SETTINGS: dict[str, tuple[str, Form]] = {
    "from": ("start", _ROW),
    "to": ("end", _ROW),
    "frequency": ("frequency", _WHOLE),
    "rebalance": ("rebalance", _TEXT),
    "band": ("band", PERCENT),
    "save": ("saving.monthly", _NUMBER),
    "save-from": ("saving.start_value", _NUMBER),
    "save-rises": ("saving.indexed", _FLAG),
    "save-since": ("saving.since", _WHOLE),
    "fee": ("fee", PERCENT),
    "fees": ("costs.fees", PERCENTS),
    "tax": ("costs.tax_rate", PERCENT),
    "fund-cost": ("costs.fund_costs", PERCENTS),
    "fund-stocks": ("costs.fund_stocks", PERCENTS),
    "fund-bonds": ("costs.fund_bonds", PERCENTS),
    "half-life": ("half_life", _NUMBER),
    "rate": ("assumptions.risk_free", PERCENT),
    "spread": ("assumptions.spread", PERCENT),
    "estimate": ("assumptions.estimate", _FLAG),
    "early": ("assumptions.early_years", _by_name(_TEXT)),
    "expect": ("assumptions.means", _TEXT),
    "mean": ("assumptions.expected_means", PERCENTS),
    "sigma": ("assumptions.expected_sigmas", PERCENTS),
    "limit": ("assumptions.limit", _LIMIT),
    "cap": ("assumptions.cap", PERCENT),
    "replay-from": ("assumptions.own_start", _ROW),
    "replay-to": ("assumptions.own_end", _ROW),
    "shock": ("assumptions.what_if.shocks", PERCENTS),
    "shock-rates": ("assumptions.what_if.rates", PERCENT),
    "shock-sigma": ("assumptions.what_if.volatility", _NUMBER),
    "shock-pull": ("assumptions.what_if.correlation", PERCENT),
    "plan-years": ("projection.years", _WHOLE),
    "plan-retire": ("projection.retire_in", _WHOLE),
    "plan-sure": ("projection.confidence", PERCENT),
    "plan-1928": ("projection.since_1928", _FLAG),
    "plan-past-inflation": ("projection.past_inflation", _FLAG),
    "inflation": ("projection.inflation", PERCENT),
    "plan-model": ("projection.method", _TEXT),
    "plan-paths": ("projection.paths", _WHOLE),
    "plan-seed": ("projection.seed", _WHOLE),
    "plan-today": ("projection.todays_money", _FLAG),
    "plan-doubt": ("projection.uncertain_mean", _FLAG),
    "plan-mean": ("projection.means", PERCENTS),
    "plan-sigma": ("projection.sigmas", PERCENTS),
    "plan-times": ("projection.volatility", _NUMBER),
    "plan-pull": ("projection.correlation", PERCENT),
    "rails": ("projection.guardrails.on", _FLAG),
    "rails-gap": ("projection.guardrails.gap", PERCENT),
    "rails-step": ("projection.guardrails.step", PERCENT),
    "rails-floor": ("projection.guardrails.floor", PERCENT),
    "glide-from": ("projection.glide.first", _TEXT),
    "glide-to": ("projection.glide.last", _TEXT),
    "glide-start": ("projection.glide.start", _WHOLE),
    "glide-end": ("projection.glide.end", _WHOLE),
}


def written(study: Study) -> dict[str, list[str]]:
    usual = Study(study.history, study.source, (), study.history.periods_per_year)
    return {
        key: form.write(value_at(study, path))
        for key, (path, form) in SETTINGS.items()
        if value_at(study, path) != value_at(usual, path)
    }


def with_read(study: Study, query: Query) -> Study:
    for key, (path, form) in SETTINGS.items():
        if query.get(key):
            study = changed(study, path, form.read(query[key]))
    return study
