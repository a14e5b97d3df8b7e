"""What the mixes hold, and whether their weights add up."""

from functools import partial

from core.charts import grids
from core.charts.base import Chart
from data import CASH
from data.wording import listed

from ..analysis import Lab, figures, record
from ..analysis.basis import weights
from ..analysis.lab import remembered
from ..study.holdings import waiting, with_held_chosen
from ..study.mixes import funded, rescaled
from ..study.model import Study
from ..study.portfolios import WELL_KNOWN
from ..study.sources import is_untouched
from . import formats
from .caution import HOLDINGS, WEIGHTS, Caution, Fix
from .figures import labelled
from .phrases import holdings, look, money


def contents(study: Study, mix: str) -> str:
    """By holding, as shares of the total."""
    typed = study.weights(mix)
    total = sum(typed.values()) if weights.is_usable(sum(typed.values())) else 1.0
    return holdings({name: weight / total for name, weight in typed.items() if weight}) or "empty"


@remembered
def make_up(lab: Lab, mix: str) -> str:
    return f"{mix} is {contents(lab.study, mix)}."


@remembered
def benchmark(lab: Lab) -> str:
    name = lab.study.benchmark
    if name is None or name in lab.study.own_names:
        return f"{name} is the benchmark." if lab.study.marked else ""
    return f"The benchmark, {name}, is {contents(lab.study, name)}." if name in record.mixes(lab) else ""


def credits(study: Study) -> list[str]:
    """For each well-known portfolio that is still as it came."""
    known = (WELL_KNOWN.get(mix.name) for mix in study.mixes)
    return [f"{one.mix.name}: {one.source}" for one in known if one and one.mix in study.mixes]


def totals(lab: Lab, *, in_money: bool) -> str:
    sums = (
        f"{mix} {money(lab, total * lab.study.value) if in_money else formats.share(total)}"
        for mix, total in weights.totals(lab).items()
    )
    return f"Totals: {', '.join(sums)}."


def uneven_totals(lab: Lab) -> list[Caution]:
    found = []
    for mix, total in weights.totals(lab).items():
        if weights.is_whole(total):
            continue
        text = f"The {mix} mix adds up to {formats.share(total)}, not 100%."
        if weights.is_usable(total):
            fix = Fix(f"Rescale {mix} to 100%", partial(rescaled, name=mix, total=total))
            label = "The rest is new money" if total > 1 else "Keep the rest as cash"
            other = None if mix == lab.study.first else Fix(label, partial(funded, name=mix, total=total))
            found.append(
                Caution(f"{text} Its figures treat each weight as a share of that total.", fix, other_fix=other)
            )
        else:
            found.append(Caution(f"{text} It has no figures.", place=WEIGHTS))
    return found


def unchosen(lab: Lab) -> list[Caution]:
    absent = {mix: names for mix in lab.study.own_names if (names := weights.unchosen(lab, mix))}
    if not absent:
        return []
    series = listed(name for names in absent.values() for name in names)
    text = f"The figures of {listed(absent)} leave out {series}, for not being among the sidebar's assets."
    return [Caution(text, Fix("Choose all that is held", with_held_chosen))]


def without_figures(lab: Lab) -> list[Caution]:
    """The first mix says so in place of the answer."""
    texts = []
    for mix in lab.study.own_names[1:]:
        unlinked = waiting(lab.study, mix)
        if unlinked:
            names = listed(unlinked, 4)
            texts.append(f"{mix} has no figures until {names} has a history.")
        elif record.mixes(lab) and mix in weights.shares(lab) and mix not in record.mixes(lab):
            texts.append(f"{mix} has no figures, since its holdings share too few returns in the chosen dates.")
    return [Caution(text, place=HOLDINGS) for text in texts]


def two_kinds_of_cash(lab: Lab) -> str:
    namesakes = [asset for asset in lab.study.assets if asset.upper() == CASH]
    if not namesakes or CASH in namesakes:
        return ""
    return f"{namesakes[0]} is a series in the data; {CASH} earns the sidebar's risk-free rate."


def hint(lab: Lab) -> str:
    is_split = is_untouched(lab.study) and not lab.study.source.sample and len(lab.study.assets) > 1
    return "That is only an equal split: type your own weights in the box." if is_split else ""


@remembered
def swings_and_falls(lab: Lab) -> Chart:
    """For while there is no proposal to slide to."""
    table = labelled(figures.compared(lab)[["sigma_annual", "max_drawdown"]].T)
    return grids.bars(table, look(lab).colours(table.columns), "Share of the money")
