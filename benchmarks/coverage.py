"""How often core.interval's statements hold on simulated histories: python -m benchmarks.coverage [seed]"""

import sys
import timeit
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import chdtri

from core.checks import Floats
from core.statistics.interval import compare_sigmas, serial_correlation, sigma_interval

HISTORIES = 2000
BURN_IN = 1000
SEED = 2026

# Each process takes a generator and a length, and gives a history per row with a true σ of 1.
Process = Callable[[np.random.Generator, int], Floats]


def independent(rng: np.random.Generator, n: int, freedom: float | None = None) -> Floats:
    if freedom is None:
        return rng.standard_normal((HISTORIES, n))
    shocks: Floats = rng.standard_t(freedom, (HISTORIES, n)) * np.sqrt(1 - 2 / freedom)
    return shocks


def skewed(rng: np.random.Generator, n: int) -> Floats:
    return (4 - rng.gamma(4, size=(HISTORIES, n))) / 2


def garch(rng: np.random.Generator, n: int, alpha: float, beta: float, freedom: float, gamma: float = 0) -> Floats:
    returns = independent(rng, BURN_IN + n, freedom)
    variance = np.ones(HISTORIES)
    for today in returns.T:
        today *= np.sqrt(variance)
        variance = 1 - alpha - beta - gamma / 2 + (alpha + gamma * (today < 0)) * today**2 + beta * variance
    return returns[:, BURN_IN:]


def stochastic_volatility(rng: np.random.Generator, n: int) -> Floats:
    """Log σ wanders with a persistence of 0.98 and a spread of 0.4."""
    returns = independent(rng, n)
    log_sigma = 0.4 * rng.standard_normal(HISTORIES)
    for today in returns.T:
        today *= np.exp(log_sigma - 0.4**2)
        log_sigma = 0.98 * log_sigma + 0.4 * np.sqrt(1 - 0.98**2) * rng.standard_normal(HISTORIES)
    return returns


def regimes(rng: np.random.Generator, n: int) -> Floats:
    """Calm spells of 200 periods on average, and storms of 50 with 2.5 times the σ."""
    returns = independent(rng, n) / np.sqrt(0.8 + 0.2 * 2.5**2)
    stormy = rng.random(HISTORIES) < 0.2
    for today in returns.T:
        today *= np.where(stormy, 2.5, 1)
        stormy ^= rng.random(HISTORIES) < np.where(stormy, 1 / 50, 1 / 200)
    return returns


PROCESSES: dict[str, Process] = {
    "normal": independent,
    "Student-t(5)": partial(independent, freedom=5),
    "Student-t(3)": partial(independent, freedom=3),
    "skewed (gamma, shape 4)": skewed,
    "GARCH(0.12, 0.80), t(8)": partial(garch, alpha=0.12, beta=0.80, freedom=8),
    "GARCH(0.08, 0.90), t(7)": partial(garch, alpha=0.08, beta=0.90, freedom=7),
    "GJR(0.02, 0.12, 0.90), t(8)": partial(garch, alpha=0.02, gamma=0.12, beta=0.90, freedom=8),
    "stochastic volatility": stochastic_volatility,
    "calm and stormy regimes": regimes,
}
TUNED_ON = [
    *[("normal", n) for n in (5, 12, 60, 1260)],
    *[("Student-t(5)", n) for n in (60, 1260)],
    ("GARCH(0.12, 0.80), t(8)", 120),
    ("GARCH(0.08, 0.90), t(7)", 1260),
]
NOT_TUNED_ON = [
    ("Student-t(5)", 10),
    ("Student-t(3)", 252),
    ("skewed (gamma, shape 4)", 36),
    ("GARCH(0.12, 0.80), t(8)", 36),
    ("GARCH(0.08, 0.90), t(7)", 252),
    ("GJR(0.02, 0.12, 0.90), t(8)", 2520),
    *[(name, n) for name in ("stochastic volatility", "calm and stormy regimes") for n in (252, 2520)],
]
PAIRS = [
    *[("normal", n) for n in (5, 60, 312)],
    *[("Student-t(5)", n) for n in (60, 1260)],
    ("GARCH(0.12, 0.80), t(8)", 120),
    ("GARCH(0.08, 0.90), t(7)", 1260),
    ("stochastic volatility", 2520),
    ("calm and stormy regimes", 2520),
]


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def chi_squared_ends(n: int) -> Floats:
    """The textbook 95% interval, in multiples of the sample σ."""
    ends: Floats = np.sqrt((n - 1) / chdtri(n - 1, [0.025, 0.975]))
    return ends


def share_holding(intervals: Floats, sigma: float) -> float:
    return float(np.mean((intervals[:, 0] <= sigma) & (sigma <= intervals[:, 1])))


def coverage(rng: np.random.Generator, cases: list[tuple[str, int]]) -> None:
    header("Process", "n", "χ²", "Sigma Lab", "Median width over χ²'s", "Mean")
    for name, n in cases:
        histories = PROCESSES[name](rng, n)
        ours = np.array([sigma_interval(history) for history in histories])
        textbook = np.outer(histories.std(axis=1, ddof=1), chi_squared_ends(n))
        held = [f"{share_holding(ends, 1):.1%}" for ends in (textbook, ours)]
        widths = np.diff(ours), np.diff(textbook)
        row(name, f"{n:,}", *held, *[f"{mid(widths[0]) / mid(widths[1]):.2f}" for mid in (np.median, np.mean)])


def alarms(rng: np.random.Generator) -> None:
    """Two independent assets of equal σ, held 60/40 and 40/60: the mixes have equal σ too."""
    header("Process", "n", "False difference", "Finds a σ 20% higher", "False √time warning")
    for name, n in PAIRS:
        one, other = PROCESSES[name](rng, n), PROCESSES[name](rng, n)
        results = [compare_sigmas(*pair) for pair in zip(0.6 * one + 0.4 * other, 0.4 * one + 0.6 * other, strict=True)]
        shares = (
            [result.distinct for result in results],
            [1.2 * result.low > 1 for result in results],
            [serial_correlation(history, 12).understated for history in one],
        )
        row(name, f"{n:,}", *[f"{np.mean(share):.1%}" for share in shares])


def main() -> None:
    rng = np.random.default_rng(int(sys.argv[1]) if len(sys.argv) > 1 else SEED)
    coverage(rng, TUNED_ON)
    coverage(rng, NOT_TUNED_ON)
    alarms(rng)
    history = rng.standard_normal(6300)
    seconds = min(timeit.repeat(lambda: sigma_interval(history), number=200, repeat=5))
    print(f"\n200 intervals of 6,300 returns: {1000 * seconds:.0f} ms")


if __name__ == "__main__":
    main()
