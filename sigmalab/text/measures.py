"""What each figure is called, its unit, what it means, and why it can be undefined."""

from dataclasses import dataclass

from data.wording import period_name

from . import formats


@dataclass(frozen=True)
class Measure:
    """`unit` is percent, points (between percents), squared (%²), money, estimate (3 digits of it), number or count.

    "{period}" in a label stands for the data's period.
    """

    label: str
    unit: str
    help: str = ""
    undefined: str = ""
    digits: int = 2

    def title(self, periods_per_year: int) -> str:
        return self.label.replace("{period}", period_name(periods_per_year))

    def change(self, before: float, after: float) -> float:
        """The difference between the two as printed, so that a reader's own subtraction agrees."""
        scale, digits = 100 if self.unit == "percent" else 1, 0 if self.unit == "money" else self.digits
        return (round(float(scale * after), digits) - round(float(scale * before), digits)) / scale

    def text(self, value: float, symbol: str = "", *, signed: bool = False) -> str:
        if self.unit in ("money", "estimate"):
            amount = formats.rounded(float(value)) if self.unit == "estimate" else value
            return formats.money(amount, symbol, signed=signed)
        if self.unit == "percent" and not signed:
            return formats.percent(value, self.digits)
        if self.unit in ("percent", "points"):
            return formats.points(value, self.digits, signed=True)
        scale = 1e4 if self.unit == "squared" else 1
        return formats.number(scale * value, 0 if self.unit == "count" else self.digits, signed=signed)


@dataclass(frozen=True)
class Paired:
    """A headline figure as printed, for each mix."""

    label: str
    help: str
    values: dict[str, str]


_TWO = "it needs at least 2 returns"
MEASURES = {
    "n": Measure("n", "count", "How many returns the figures rest on."),
    "mean": Measure("Mean", "percent", "The plain average of the returns.", "there are no returns"),
    "variance": Measure("Variance, %²", "squared", "Squared deviations from the mean, summed, over n − 1.", _TWO),
    "sigma": Measure("σ a {period}", "percent", "The standard deviation: a typical distance from the mean.", _TWO),
    "sigma_annual": Measure(
        "σ a year",
        "percent",
        "Volatility: how far a typical year lands from the average. A mix is taken at its target weights.",
        _TWO,
    ),
    "cv": Measure("CV", "number", "σ divided by the mean: the swing for each unit of return.", "the mean is 0", 3),
    "mean_annual": Measure("Mean × periods a year", "percent", "It does not compound, so growth can be above it."),
    "average": Measure("Average a year", "percent", "The mean, compounded for a year. Swings keep growth below it."),
    "cagr": Measure(
        "Growth a year",
        "percent",
        "The steady rate that gives the same end value. For a mix: as rebalanced, after any fee.",
        "there are too few returns",
    ),
    "sharpe": Measure(
        "Sharpe",
        "number",
        "Return above the risk-free rate for each unit of σ, a year.",
        "it never differs from cash, or σ is 0",
    ),
    "sortino": Measure(
        "Sortino",
        "number",
        "Like Sharpe, but only returns below the risk-free rate count as risk.",
        "no return fell below the risk-free rate",
    ),
    "downside_deviation": Measure("Downside", "percent", "Downside deviation: like σ, from losses only."),
    "max_drawdown": Measure(
        "Deepest fall",
        "percent",
        "The most that it ever lost from a peak to a later low. For a mix: as rebalanced, after any fee.",
        digits=1,
    ),
    "skew": Measure("Skew", "number", "Below 0, the big surprises were mostly losses.", "it needs 3 returns"),
    "excess_kurtosis": Measure(
        "Excess kurtosis", "number", "Above 0, extremes came more often than in a bell curve.", "it needs 4 returns"
    ),
    "value_at_risk": Measure("VaR", "percent", "Value at risk: the return that only the worst periods fall below."),
    "expected_shortfall": Measure("Expected shortfall", "percent", "The average return in those worst periods."),
    "sigma_drifting": Measure(
        "σ with rebalancing", "percent", "σ a year as it was lived: the weights wander between rebalancings.", _TWO
    ),
    "worst_year": Measure(
        "Worst 12 months", "percent", "The lowest return over any year in a row.", "the history is under a year", 1
    ),
    "expected_return": Measure(
        "Expected return", "percent", "The average a year that the outlook assumes, before any fee.", digits=1
    ),
    "bad_year": Measure(
        "A bad year (1 in 20)",
        "money",
        "About 1 year in 20 is worse than this, after any fee. A crisis can be much worse.",
    ),
    "year_low": Measure("Next year, low end", "money", "The value a year from now. About 1 year in 40 ends lower."),
    "year_high": Measure("Next year, high end", "money", "The value a year from now. About 1 year in 40 ends higher."),
    "beta": Measure("Beta", "number", "How far it moved for each 1% that the market moved."),
    "alpha": Measure(
        "Alpha a year", "percent", "Its mean return a year, less what cash and its beta explain. Much of it is luck."
    ),
    "r_squared": Measure("R²", "number", "The share of its variance that the market explains, from 0 to 1."),
    "tracking_error": Measure(
        "Tracking error", "percent", "How far a typical year lay from the benchmark's.", digits=1
    ),
    "up_capture": Measure("Up capture", "percent", "How much of the benchmark's rises it had.", digits=0),
    "down_capture": Measure("Down capture", "percent", "How much of the benchmark's falls it had.", digits=0),
    "weight": Measure("Share of money", "percent", "The holding's weight in the mix.", digits=1),
    "risk_share": Measure(
        "Share of risk", "percent", "Its part of the mix's variance. Below 0 it offsets.", "the mix has no risk", 1
    ),
    "one_more_point": Measure(
        "σ if 1% more goes here",
        "points",
        "The change in the mix's σ a year if one more percentage point goes here, taken from the others.",
        "nothing else is held",
        3,
    ),
}
