"""All that a reader should know before trusting the figures, gathered from where each is worded."""

from ..analysis import Lab, record
from . import doubts, holdings, mixes, saving, sources
from .caution import Caution

NOT_ADVICE = "This is an illustration from past returns, which are no promise of future ones. It is not advice."


def _about_the_study(lab: Lab) -> list[Caution]:
    about_holdings = [*holdings.file_warnings(lab), *holdings.edited(lab), *holdings.understated(lab)]
    about_mixes = [*mixes.unchosen(lab), *mixes.without_figures(lab)]
    about_mixes += saving.simulated(lab) if record.mixes(lab) else []
    return [*about_holdings, *about_mixes, *sources.outdated(lab), *sources.unconverted(lab)]


def gravest(lab: Lab) -> list[Caution]:
    return [*_about_the_study(lab), *(doubts.gravest(lab) if record.mixes(lab) else [])]


def on_pages(lab: Lab) -> list[Caution]:
    return [*mixes.uneven_totals(lab), *gravest(lab), *holdings.many_stand_ins(lab)]


def in_documents(lab: Lab) -> list[str]:
    about_data = [*sources.data_warnings(lab), Caution(sources.guessed(lab))]
    about_weights = [Caution(holdings.left_out(lab)), *mixes.uneven_totals(lab)]
    about_figures = doubts.in_documents(lab) if record.mixes(lab) else []
    return [str(one.text) for one in (*about_data, *_about_the_study(lab), *about_weights, *about_figures) if one.text]
