"""The plan against history, and its speed: python -m benchmarks.plans"""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from statistics import median

import numpy as np

import core
from core.simulation.draws import draw_futures
from core.simulation.guardrails import Needs, Rule, steer
from core.simulation.return_models import METHODS
from core.simulation.spending import at_confidence, highest_spending
from core.simulation.timeline import CashFlow
from data import reference
from sigmalab.analysis import Lab, projection, start_years
from sigmalab.study.mixes import with_mix
from sigmalab.study.plan import Projection
from sigmalab.study.sources import sample_study

from .timing import Row

ANNUAL = reference.annual()
INFLATION = ANNUAL["Inflation"]
STOCK_SHARES = (0.2, 0.4, 0.6, 0.8, 1.0)
HORIZONS = (10, 20, 30)
SHORTEST_PAST = 20


def held_share(years: int, past: int | None, uncertain_mean: bool) -> str:
    """Each fan is drawn from the `past` years before a date (None for all), and meets what came after it."""
    below, above = [], []
    for share in STOCK_SHARES:
        mix = share * ANNUAL["US stocks"] + (1 - share) * ANNUAL["10-year Treasuries"]
        real = (1 + mix) / (1 + INFLATION)
        for now in range(past or SHORTEST_PAST, len(mix) - years + 1):
            known = mix.iloc[now - (past or now) : now]
            fan = core.simulate(
                known, 1, years=years, paths=2000, past_inflation=INFLATION, uncertain_mean=uncertain_mean,
                todays_money=True,
            ).percentiles.iloc[-1]  # fmt: skip
            outcome = real.iloc[now : now + years].prod()
            below.append(outcome < fan[5])
            above.append(outcome > fan[95])
    return f"{1 - np.mean(below) - np.mean(above):.0%} ({np.mean(below):.0%} below)"


def coverage() -> Iterator[str]:
    yield "| Drawn from | Error in the mean | " + " | ".join(f"{years} years on" for years in HORIZONS) + " |"
    for past in (None, 30, 20):
        for uncertain in (True, False):
            cells = " | ".join(held_share(years, past, uncertain) for years in HORIZONS)
            source = f"The last {past} years" if past else "All earlier years"
            yield f"| {source} | {'on' if uncertain else 'off'} | {cells} |"


def success_rates() -> Iterator[str]:
    """Half stocks and half Treasuries for 30 years, as the app runs it."""
    yield "| Data | Drawing | Start years that lasted | Futures that last | With returns since 1928 |"
    for sample, bonds in (("us-history", "10-year Treasuries"), ("asset-classes", "US Treasuries")):
        study = with_mix(sample_study(sample), "Current", {"US stocks": 0.5, bonds: 0.5})
        for rate in (0.04, 0.05, 0.06):
            plan = Projection(years=30, cash_flow=-rate * study.value)
            lab, longer = (Lab(replace(study, projection=replace(plan, since_1928=on))) for on in (False, True))
            lasted, future = start_years.starts(lab, "Current").lasted, projection.futures(lab)["Current"]
            raised = projection.futures(longer)["Current"].success_rate
            past = f"{lasted.sum()} of {len(lasted)} ({lasted.mean():.0%})"
            yield f"| {sample} | {rate:.0%} | {past} | {future.success_rate:.0%} | {raised:.0%} |"


def bare_numpy() -> None:
    paths = np.cumprod(1 + np.random.default_rng(0).normal(0.005, 0.04, (10_000, 360)), axis=1)
    np.percentile(paths[:, 11::12], [5, 25, 50, 75, 95], axis=0)


def _against_numpy(work: Callable[[], object], turns: int = 15) -> tuple[float, float]:
    def processor_time(task: Callable[[], object]) -> float:
        start = time.process_time()
        task()
        return 1000 * (time.process_time() - start)

    times = [(processor_time(work), processor_time(bare_numpy)) for _ in range(turns + 1)][1:]
    return median(ours for ours, _ in times), median(theirs for _, theirs in times)


def rows() -> Iterator[Row]:
    stocks = reference.monthly()["US stocks"]
    rises = reference.inflation_over(stocks.index)
    saving, pension = CashFlow(0.02, 0, 10), CashFlow(0.01, 15)
    flows = [saving, pension, CashFlow(-0.08, 10)]

    def plan(method: str) -> None:
        core.simulate(
            stocks, 12, years=30, method=method, flows=flows, past_inflation=rises, pay_at_start=True,
            uncertain_mean=True, todays_money=True,
        )  # fmt: skip

    def solve() -> None:
        markets = draw_futures(stocks, 12, years=30, past_inflation=rises, pay_at_start=True, uncertain_mean=True)
        at_confidence(highest_spending(markets, 1.0, [saving, pension], start=10), 0.9)

    def guarded() -> None:
        markets = draw_futures(stocks, 12, years=30, past_inflation=rises, pay_at_start=True, uncertain_mean=True)
        needs = Needs.affording(0.04, 1.0, [pension], 30, 0, 0.025)
        steer(markets, 1.0, [pension], Rule(0.045, 0.03, 0.85, 1.15, 0.1), needs, 0.025)

    yield Row("10,000 futures × 30 years with guardrails", "bare NumPy", *_against_numpy(guarded), 3)
    for method in METHODS:
        times = _against_numpy(partial(plan, method))
        yield Row(f"A timeline in 10,000 futures × 30 years, {method}", "bare NumPy", *times, 1.2)
    yield Row("Drawing the futures and solving for spending", "bare NumPy", *_against_numpy(solve), 3)


if __name__ == "__main__":
    print(*success_rates(), "", *coverage(), "", *rows(), sep="\n")
