"""The suggested mixes and the frontier."""

import pandas as pd

from data.wording import listed

from ..analysis import Lab, proposals, record
from . import formats

# By the key that analysis.proposals.suggestion takes: the name and the meaning.
SUGGESTIONS = {
    "equal": ("Equal weight", "The same amount in every asset."),
    "calmest": ("Minimum σ", "The calmest blend of the assets."),
    "parity": ("Equal risk", "Every asset carries the same share of the risk."),
    "sharpe": ("Highest Sharpe", "The most return above the risk-free rate for each unit of σ."),
    "same return": (
        "Same return, least risk",
        "The calmest mix that is expected to return as much as the mix held now.",
    ),
}
UNCERTAIN = "Expected returns are uncertain, and a small change in them can change the mix a lot."
HINDSIGHT = (
    f"A suggested mix is picked with hindsight from these same years, so its past figures flatter it. {UNCERTAIN}"
)
_LEAST_NAMED = 0.005


def meaning(key: str) -> str:
    """A button's help. Equal weights owe nothing to the past."""
    return f"{SUGGESTIONS[key][1]} It becomes the proposal.{'' if key == 'equal' else f' {HINDSIGHT}'}"


def hindsight(lab: Lab) -> str:
    proposal = record.proposal(lab)
    return HINDSIGHT if proposal and lab.study.mix(proposal).suggested else ""


def curve(lab: Lab) -> pd.DataFrame:
    """The frontier for its chart, with the three largest holdings of each point."""
    frontier = proposals.frontier(lab)
    names, weights = frontier.weights.columns, frontier.weights.to_numpy()
    holds = [
        ", ".join(f"{names[at]} {row[at]:.0%}" for at in order if row[at] >= _LEAST_NAMED)
        for row, order in zip(weights, weights.argsort(axis=1)[:, :-4:-1], strict=True)
    ]
    points = pd.DataFrame({"sigma": frontier.sigmas, "mean": frontier.means, "holds": holds})
    return points.rename_axis("point").reset_index()


def notes(lab: Lab) -> list[str]:
    assets, typed, found = proposals.candidates(lab), lab.study.assumptions, []
    if typed.cap < 1:
        cap = formats.share(typed.cap)
        found.append(f"No holding exceeds {cap} in the suggested mixes, the frontier and the risk limit's offer.")
    if absent := [one for one in proposals.choosable(lab, lab.study.assets) if one not in record.assets(lab).returns]:
        found.append(
            f"Not in the suggestions or the heat map, for lack of returns on some dates: {listed(absent, 4)}. "
            "Give an asset a weight to bring it in."
        )
    if shrinkage := proposals.is_crowded(lab) and proposals.expected(lab).shrinkage:
        found.append(
            "There are no more returns than assets, so correlations were shrunk "
            f"{formats.percent(shrinkage, 0)} of the way toward 0 (Ledoit-Wolf) before choosing mixes."
        )
    if set(assets) & {*typed.expected_means, *typed.expected_sigmas}:
        found.append("The frontier and the starting points use your own expected returns and σs where typed.")
    return found
