"""Which dates and frequency the record's figures rest on, and why a mix's may differ from the others'."""

from data import CASH
from data.placing import priced_early
from data.wording import listed, period_name

from ..analysis import Lab, basis, doubts, figures, record, younger
from ..analysis.basis import Basis, Names, market, window
from ..analysis.lab import remembered
from . import formats
from . import market as say_market
from .formats import percent
from .holdings import standing_in
from .phrases import span


def _how(behind: Basis) -> str:
    return f"by {period_name(behind.periods_per_year)}s, {span(behind)}"


def _why(lab: Lab, mix: str) -> str:
    classes = window.having_role(lab, "class", record.shares(lab)[mix].index)
    if not classes:
        return "that is as far as its holdings are known or can be estimated"
    coarse = market.by_month_only(lab, classes)
    first, last = market.class_span(lab, (coarse or classes)[0])
    grain = f"by {period_name(market.of(lab).periods)}, " * bool(coarse)
    return f"the market has {listed(coarse or classes, 3)} only {grain}from {first.year} to {last.year}"


@remembered
def dates(lab: Lab, name: str = "", among: Names = ()) -> str:
    """Those behind an asset's or a mix's figures, the first mix's by default, and what shortened them."""
    name = name or lab.study.first
    behind = record.of(lab, name, among)
    parts = [f"Based on {formats.count(len(behind.dates), period_name(behind.periods_per_year))}, {span(behind)}."]
    if among:
        parts.append(compared(lab))
    elif name == lab.study.first:
        parts += [_shortened(lab), _dropped(lab), few_shared_dates(lab)]
    return " ".join(filter(None, [*parts, not_its_own(lab, name) if name in lab.study.mix_names else ""]))


def not_its_own(lab: Lab, mix: str) -> str:
    """The mark on past figures that are not all fact. Start says which holdings, and how."""
    shares = {"is estimated": younger.share_of_history(lab, mix)[0], "uses stand-ins": standing_in(lab, mix)}
    parts = [f"{formats.chance(min(share, 1))} {what}" for what, share in shares.items() if share]
    return f"Of the history behind {mix}, {listed(parts)}." if parts else ""


def _shortened(lab: Lab) -> str:
    culprits = doubts.shortening_assets(lab)
    if not culprits or _limited_by_market(lab, lab.study.first):
        return ""
    if basis.outlook(lab, lab.study.first).grounds == "markets":
        return f"Those are the dates with actual returns for at least half of the {lab.study.first} mix."
    return f"The shorter history of {listed(culprits)} sets these dates."


def _dropped(lab: Lab) -> str:
    count, period = doubts.dropped_periods(lab), period_name(record.of(lab, lab.study.first).periods_per_year)
    return f"On {formats.count(count, period)} some holding has no figure." if count else ""


def few_shared_dates(lab: Lab) -> str:
    """Compounding dropped dates into the rest makes each period longer than a year's count of them assumes."""
    stretch = doubts.stretch(lab)
    if not stretch:
        return ""
    return (
        f"The holdings have prices on different days, and share only {percent(1 / stretch, 0)} of them. That "
        f"overstates the mixes' growth a year by about {percent(stretch - 1, 0)} of itself, and σ by half as much. "
        "A longer period in the sidebar, such as weekly, avoids it."
    )


def _limited_by_market(lab: Lab, mix: str) -> str:
    if not basis.records.is_limited(lab, mix):
        return ""
    return f"{mix} is measured {_how(record.of(lab, mix))}, since {_why(lab, mix)}."


def limited_by_market(lab: Lab) -> list[str]:
    return [_limited_by_market(lab, mix) for mix in record.own_mixes(lab)]


@remembered
def of_own_mixes(lab: Lab) -> list[str]:
    """What is not simply the data as it was loaded."""
    held = [name for name in record.held(lab) if name in lab.study.assets]
    flat = window.having_role(lab, "cash", held)
    early = [name for name in priced_early(lab.study.history) if name in held] if market.has_calendar(lab) else []
    sentences = [
        *limited_by_market(lab),
        f"The price of {listed(flat)} never moves, so it counts as cash and earns what {CASH} does." * bool(flat),
        f"The prices of {listed(early)} are from each period's first days, so they close the one before." * bool(early),
        say_market.commodities(lab),
    ]
    return list(filter(None, sentences))


def compared(lab: Lab) -> str:
    """For figures that set the user's mixes side by side."""
    among, first = basis.compared(lab), lab.study.first
    if not among:
        return ""
    said = f"To compare them, the mixes are measured {_how(record.of(lab, first, among))}, which they all have."
    if record.of(lab, first).is_like(record.of(lab, first, among)):
        return said
    return f"{said} Measured {_how(record.of(lab, first))}, the σ of {first} is {percent(figures.sigma(lab, first))}."


@remembered
def unlike(lab: Lab, among: Names = ()) -> str:
    """For a table in which some mix has other dates or another frequency than the first, with a figure to go by."""
    first, sentences = lab.study.first, []
    for mix in record.unlike_first(lab, among):
        behind, alike = record.of(lab, mix, among), record.of(lab, first, (first, mix))
        sentences.append(f"{mix} is measured {_how(behind)}, since {_why(lab, mix)}.")
        if alike.is_like(behind):
            sentences.append(
                f"Measured that way, the σ of {first} is {percent(figures.sigma(lab, first, (first, mix)))}."
            )
    return " ".join(dict.fromkeys(sentences))


def qualified(lab: Lab, among: Names = ()) -> dict[str, str]:
    """New labels for those mixes."""
    labels = {}
    for mix in record.unlike_first(lab, among):
        behind, first = record.of(lab, mix, among), record.of(lab, lab.study.first, among)
        is_coarser = behind.periods_per_year != first.periods_per_year
        labels[mix] = f"{mix} ({f'by {period_name(behind.periods_per_year)}s' if is_coarser else 'other dates'})"
    return labels
