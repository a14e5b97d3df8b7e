"""One series against the bell curve and its weighted σ."""

from core.statistics.distribution import FEWEST_FOR_TEST, Distribution

from ..analysis import Lab, figures, shape
from . import formats
from .formats import percent
from .phrases import period

_LEAST_EXCESS = 0.005  # less would print as 0%


def tails(lab: Lab, spread: Distribution, level: float, name: str = "") -> str:
    seen, normal = spread.tail.loc["expected_shortfall"]
    text = (
        f"In the worst {formats.share(1 - level)} of {period(lab, name)}s the average return was {percent(seen)}, "
        f"where a bell curve with this σ gives {percent(normal)}"
    )
    if spread.tail_excess >= _LEAST_EXCESS:
        return f"{text}: those losses were {percent(spread.tail_excess, 0)} deeper than σ suggests."
    if seen >= normal or spread.tail_excess >= 0:
        return f"{text}: here σ does not understate the tail."
    return f"{text}."


def normality(spread: Distribution) -> tuple[str, str, str, str]:
    """A card."""
    chance, plausible = spread.normal_p_value, shape.may_be_normal(spread)
    verdict, beneath = formats.DASH, f"Needs {FEWEST_FOR_TEST} returns"
    if plausible is not None:
        verdict = "Plausibly" if plausible else "No"
        beneath = "p < 0.001" if chance < 0.001 else f"p = {chance:.3f}"
    return "A bell curve?", verdict, "The Jarque-Bera test of normality: p below 0.05 says no.", beneath


def weighted_sigma(lab: Lab, name: str, *, own: bool) -> tuple[str, str, str, str]:
    """A card."""
    sigma = percent(shape.weighted_sigma(lab, name, own=own))
    plain = f"Unweighted: {percent(figures.of_all(lab).at[name, 'sigma_annual'])}"
    return "Weighted σ a year", sigma, "σ in which each return counts by its weight.", plain
