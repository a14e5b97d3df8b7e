"""All that a reader should know before trusting the figures, gathered from where each is worded."""

from ..analysis import Lab, record
from . import doubts, holdings, mixes, sources
from .caution import Caution

NOT_ADVICE = "This is an illustration from past returns, which are no promise of future ones. It is not advice."


def on_every_page(lab: Lab) -> list[Caution]:
    about_the_study = [
        *holdings.file_warnings(lab),
        *holdings.edited(lab),
        *holdings.understated(lab),
        *mixes.unchosen(lab),
        *mixes.without_figures(lab),
        *sources.outdated(lab),
        *sources.unconverted(lab),
    ]
    return [*about_the_study, *(doubts.on_every_page(lab) if record.mixes(lab) else [])]


def in_documents(lab: Lab) -> list[str]:
    found = [
        *sources.data_warnings(lab),
        *sources.outdated(lab),
        *sources.unconverted(lab),
        Caution(sources.guessed(lab)),
        *holdings.file_warnings(lab),
        *holdings.edited(lab),
        *holdings.understated(lab),
        Caution(holdings.left_out(lab)),
        *mixes.unchosen(lab),
        *mixes.uneven_totals(lab),
        *(doubts.in_documents(lab) if record.mixes(lab) else []),
    ]
    return [str(caution.text) for caution in found if caution.text]
