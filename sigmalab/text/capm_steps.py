"""The working of a problem on beta and the required return."""

from ..analysis.homework import MIX, Capm
from .arithmetic import Step, equation, number, percent, total, where


def steps(found: Capm) -> list[Step]:
    rows, line = found.figures.rename({MIX: "P"}), found.line
    rate, premium = percent(line.risk_free), percent(line.premium)
    required = [
        equation(
            rf"R_{name} = r_f + \beta_{name} (E_M - r_f)",
            rate + number(row["beta"], 3) * premium,
            percent(row["required"]),
        )
        for name, row in rows.iterrows()
    ]
    working = [
        *_betas(found),
        *_mix(found),
        (
            "Find the market's risk premium",
            [
                equation("E_M - r_f", percent(line.market_return) - rate, premium),
                where(("E_M", "the market’s expected return"), ("r_f", "the risk-free rate")),
            ],
        ),
        (
            "Add beta times that premium to the risk-free rate",
            [*required, where(("R", "the required return"), (r"\beta", "beta"))],
        ),
    ]
    if "alpha" not in rows:
        return working
    alphas = [
        equation(
            rf"\alpha_{name} = E_{name} - R_{name}",
            percent(row["mean"]) - percent(row["required"]),
            percent(row["alpha"]),
        )
        for name, row in rows.iterrows()
    ]
    key = where(("E", "the forecast return"), (r"\alpha", "alpha, its height above the line"))
    return [*working, ("Take the required return from the forecast", [*alphas, key])]


def _betas(found: Capm) -> list[Step]:
    if found.market_sigma is None:
        return []
    lines = [
        equation(
            rf"\beta_{name} = \frac{{\rho_{name} \sigma_{name}}}{{\sigma_M}}",
            number(row["correlation"]) * percent(row["sigma"]) / percent(found.market_sigma),
            number(row["beta"], 3),
        )
        for name, row in found.assets.iterrows()
    ]
    key = where(
        (r"\rho", "the correlation with the market"), (r"\sigma", "a standard deviation"), (r"\sigma_M", "the market’s")
    )
    return [("Find beta from the correlation and the two σs", [*lines, key])]


def _mix(found: Capm) -> list[Step]:
    if MIX not in found.figures.index:
        return []
    assets, mix = found.assets, found.figures.loc[MIX]
    weights = [number(weight, 4) for weight in assets["weight"]]
    betas = total(weight * number(beta, 3) for weight, beta in zip(weights, assets["beta"], strict=True))
    lines = [equation(r"\beta_P = \sum w_i \beta_i", betas, number(mix["beta"], 3))]
    if "mean" in assets:
        means = total(weight * percent(mean) for weight, mean in zip(weights, assets["mean"], strict=True))
        lines.append(equation(r"E_P = \sum w_i E_i", means, percent(mix["mean"])))
    return [("Weigh the assets to find the mix", [*lines, where(("P", "the mix"), ("w", "an asset’s weight in it"))])]
