"""Figures worked out apart from the code, with pandas, plain loops and closed forms, and studies that have them."""

import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pandas as pd
from scipy import stats

import data
from sigmalab.study.holdings import linked, with_statement
from sigmalab.study.sources import sample_study
from tests.samples import table
from tests.studies import changed, study_of

MONTHLY = table("asset_classes_monthly.csv")
STOCKS, BONDS, TIPS, GOLD = "US stocks", "US Treasuries", "US TIPS", "Precious metals"


def _drawn(seed, mean, sigma):
    scores = np.random.default_rng(seed).normal(size=120)
    return mean + sigma * (scores - scores.mean()) / scores.std(ddof=1)


# Ten years of months with no dates, whose outlook is a lognormal. Sure gains even in a bad year.
UNDATED = pd.DataFrame(
    {"Calm": _drawn(1, 0.003, 0.015), "Wild": _drawn(2, 0.009, 0.06), "Sure": _drawn(3, 0.005, 0.002)},
    pd.RangeIndex(1, 121, name="Month"),
)


def undated(current, proposed=None, **changes):
    """A mix is its weights, or the name of all that it holds."""
    now, then = ({mix: 1.0} if isinstance(mix, str) else mix or {} for mix in (current, proposed))
    return changed(study_of(UNDATED, 12, "returns", current=now, proposed=then or now), proposed=then, **changes)


def monthly(current, proposed=None, **changes):
    now, then = ({mix: 1.0} if isinstance(mix, str) else mix or {} for mix in (current, proposed))
    return changed(sample_study("asset-classes"), current=now, proposed=then, **changes)


def with_positions(study, *rows):
    """Each row is an account, a symbol, its value, its shares and its cost. An IRA is sheltered."""
    positions = tuple(
        data.Position(symbol, "", value, shares, cost, account, "sheltered" if account == "IRA" else "taxable")
        for account, symbol, value, shares, cost in rows
    )
    values = pd.DataFrame(rows).groupby(1, sort=False)[2].sum()
    found = data.Holdings(values / values.sum(), float(values.sum()), positions=positions, currency="USD")
    return linked(with_statement(study, found))


# A household on the monthly sample, with typed averages, a fee and a fixed rate on cash.
WORTH, FEE, RATE = 250_000, 0.005, 0.02
MEANS = {STOCKS: 0.07, BONDS: 0.03, TIPS: 0.035, GOLD: 0.04}
MIXES = {
    "Current": {STOCKS: 0.72, BONDS: 0.2, GOLD: 0.08},
    "Proposed": {STOCKS: 0.4, BONDS: 0.2, TIPS: 0.32, GOLD: 0.08},
    "60/40": {STOCKS: 0.6, BONDS: 0.4},
}


def household(**changes):
    study = with_positions(
        monthly(STOCKS, MIXES["Proposed"]),
        ("Brokerage", STOCKS, 150_000, 600, 90_000),
        ("Brokerage", GOLD, 20_000, 100, 25_000),
        ("IRA", BONDS, 50_000, 500, 52_000),
        ("IRA", STOCKS, 30_000, 120, 10_000),
    )
    study = replace(study, assets=(STOCKS, BONDS, TIPS, GOLD))
    return changed(study, **{"fee": FEE, "risk_free": RATE, "expected_means": MEANS, **changes})


def at_target(weights, returns=MONTHLY):
    return sum(weight * returns[asset] for asset, weight in weights.items())


def sigma(returns):
    return returns.std(ddof=1) * 12**0.5


def lived(weights, months=MONTHLY, fee=0.0):
    """The value of 1 after each month, rebalanced every December."""
    held, values = dict(weights), []
    for day, row in zip(months.index, months[list(weights)].to_dict("records"), strict=True):
        held = {asset: amount * (1 + row[asset]) * (1 - fee) ** (1 / 12) for asset, amount in held.items()}
        values.append(sum(held.values()))
        if day.month == 12:
            held = {asset: weight * values[-1] for asset, weight in weights.items()}
    return pd.Series(values, months.index)


def changes_of(values, months=1):
    return (values / values.shift(months, fill_value=1.0) - 1).iloc[months - 1 :]


def deepest_fall(values):
    return (values / values.cummax().clip(lower=1) - 1).min()


def growth(returns):
    return (1 + returns).prod() ** (12 / len(returns)) - 1


def replayed(weights, first, last):
    """The change from the first month to the last, and the further months until it was made back."""
    values = lived(weights, MONTHLY[first:])[last:]
    return values.iloc[0] - 1, int((values >= 1).argmax())


def risk_shares(weights, returns=MONTHLY):
    mix = at_target(weights, returns)
    return {asset: weight * returns[asset].cov(mix) / mix.var() for asset, weight in weights.items()}


def stressed_sigma(weights, volatility, correlation, returns=MONTHLY):
    as_one = sum(weight * sigma(returns[asset]) for asset, weight in weights.items())
    return volatility * math.sqrt((1 - correlation) * sigma(at_target(weights, returns)) ** 2 + correlation * as_one**2)


def shocked(weights, asset, move, returns=MONTHLY):
    """The others follow by their betas."""
    return move * at_target(weights, returns).cov(returns[asset]) / returns[asset].var()


def bell_year(returns, level=0.05, widened=1.0):
    """The return that this share of years falls below, for lognormal months."""
    variance = math.log1p((widened * returns.std() / (1 + returns.mean())) ** 2)
    year = NormalDist(12 * (math.log1p(returns.mean()) - variance / 2), math.sqrt(12 * variance))
    return math.expm1(year.inv_cdf(level))


def expected_return(weights):
    return sum(weight * MEANS[asset] for asset, weight in weights.items())


def fee_of(weights):
    """The benchmark pays none."""
    return 0.0 if weights == MIXES["60/40"] else FEE


def dated_year(weights, level=0.05, widened=1.0):
    """The same for the household, after its fee: a widened Student t, no milder than the worst years on record."""
    mix = at_target(weights)
    logs = np.log1p((mix - mix.mean()) * widened + expected_return(weights) / 12)
    count, deviations = len(logs), logs - logs.mean()
    echo = max((deviations * deviations.shift()).sum() / (deviations**2).sum() - count**-0.5, 0)
    runs = max(1.1, math.sqrt(1 + 2 * sum((1 - lag / 12) * echo**lag for lag in range(1, 12))))
    doubt = (count / 12 / sigma(logs) ** 2 + 1 / 0.03**2) ** -0.5
    year = 12 * logs.mean() + runs * math.hypot(sigma(logs), doubt) * stats.t.ppf(level, count - 1)
    if level < 0.5:
        year = min(year, logs.rolling(12).sum().quantile(level))
    return math.exp(year) * (1 - fee_of(weights)) - 1


def statistics(returns, rate=RATE):
    """Of one monthly series, under the names that `sigmalab summary --csv` prints."""
    excess, at_risk = returns - ((1 + rate) ** (1 / 12) - 1), returns.quantile(0.05)
    return {
        "n": len(returns),
        "mean": returns.mean(),
        "variance": returns.var(),
        "sigma": returns.std(),
        "cv": returns.std() / returns.mean(),
        "downside_deviation": (returns.clip(upper=0) ** 2).mean() ** 0.5,
        "value_at_risk": at_risk,
        "expected_shortfall": returns[returns <= at_risk].mean(),
        "mean_annual": 12 * returns.mean(),
        "sigma_annual": sigma(returns),
        "cagr": growth(returns),
        "sharpe": excess.mean() / excess.std() * 12**0.5,
        "sortino": excess.mean() / (excess.clip(upper=0) ** 2).mean() ** 0.5 * 12**0.5,
        "skew": returns.skew(),
        "excess_kurtosis": returns.kurt(),
        "max_drawdown": deepest_fall((1 + returns).cumprod()),
    }


def three_digits(amount):
    return float(f"{amount:.3g}")


def usd(amount, sign=""):
    """With `sign` "+", a gain shows it."""
    return f"{'−' if amount < 0 else sign}${abs(amount):,.0f}"


def about(amount, sign=""):
    return usd(three_digits(amount), sign)


def at_most(amount):
    """Rounded down to three digits."""
    step = 10 ** (len(str(int(amount))) - 3)
    return usd(amount // step * step)


def pct(fraction, digits=2, sign=""):
    return f"{fraction:{sign}.{digits}%}".replace("-", "−")


def wait(months):
    return f"{months / 12:.1f} years" if months >= 24 else f"{months} month{'s' * (months != 1)}"
