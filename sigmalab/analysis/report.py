"""Which of the study's stretches and names belong in a client's report."""

from core.stress.crises import CRISES, CRISIS_OF_2008, Stretch

from ..study.kinds import name_of
from . import record, replays, trades
from .lab import Lab, remembered
from .replays import Episode


def dated_crises(lab: Lab) -> list[Episode]:
    found = replays.episodes(lab)
    return [found[crisis.name] for crisis in CRISES if crisis.name in found and found[crisis.name].replays]


def headline_crisis(lab: Lab) -> Episode | None:
    """2008 where it can be replayed, and otherwise the crisis that costs the first mix most."""
    found = dated_crises(lab)
    worst = min(found, key=lambda episode: episode.replays[lab.study.first].change, default=None)
    return next((episode for episode in found if episode.stretch.name == CRISIS_OF_2008), worst)


def stretches(lab: Lab) -> list[Episode]:
    """The dated crises, any worst fall that is none of them, and the user's own dates."""
    listed = dated_crises(lab)
    for episode in replays.episodes(lab).values():
        if episode.replays and not any(_overlap(episode.stretch, other.stretch) for other in listed):
            listed.append(episode)
    own = replays.own_episode(lab)
    return sorted(listed, key=lambda episode: episode.stretch.first) + ([own] if own and own.replays else [])


def _overlap(one: Stretch, other: Stretch) -> bool:
    return bool(one.first <= other.last and other.first <= one.last)


@remembered
def typed_texts(lab: Lab) -> list[str]:
    """Everything in the report that a user or their files wrote."""
    study, report = lab.study, lab.study.report
    symbols = [symbol for mix in record.mixes(lab) for symbol in trades.held(lab, mix).index]
    texts = [
        *(report.firm, report.client, study.source.label),
        *report.note.splitlines(),
        *report.disclosure.splitlines(),
        *study.mix_names,
        *symbols,
        *(study.holding(symbol).series or "" for symbol in symbols),
        *(name_of(study, symbol) for symbol in symbols),
        *(lot.account for lot in (trades.lots(lab) if symbols else [])),
        *(scenario.name for scenario in study.assumptions.scenarios),
        *(one.name for one in study.projection.sums),
    ]
    return [text for text in dict.fromkeys(texts) if text]
