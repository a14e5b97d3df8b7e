"""Which of the study's stretches and names belong in a client's report."""

from core.stress.crises import CRISES, CRISIS_OF_2008

from ..study.kinds import name_of
from . import record, replays, trades
from .lab import Lab, remembered
from .replays import Episode

_MOST_HIDDEN = 0.1  # of the money: a fall that is deeper than its crisis by more gets a row of its own


def dated_crises(lab: Lab) -> list[Episode]:
    found = replays.episodes(lab)
    return [found[crisis.name] for crisis in CRISES if crisis.name in found and found[crisis.name].replays]


def headline_crisis(lab: Lab) -> Episode | None:
    """2008 where it can be replayed, and otherwise the crisis that costs the first mix most."""
    found = dated_crises(lab)
    worst = min(found, key=lambda episode: episode.replays[lab.study.first].change, default=None)
    return next((episode for episode in found if episode.stretch.name == CRISIS_OF_2008), worst)


def stretches(lab: Lab) -> list[Episode]:
    """The dated crises, any deepest fall that none of them mostly accounts for, and the user's own dates."""
    listed = dated_crises(lab)
    for episode in replays.episodes(lab).values():
        if episode.replays and not any(_accounts_for(lab, other, episode) for other in listed):
            listed.append(episode)
    own = replays.own_episode(lab)
    return sorted(listed, key=lambda episode: episode.stretch.first) + ([own] if own and own.replays else [])


def worst(lab: Lab) -> str | None:
    """The name of the one that costs the first mix most."""
    known = [one for one in stretches(lab) if one.stretch.name != replays.OWN_DATES]
    episode = min(known, key=lambda one: one.replays[lab.study.first].change, default=None)
    return episode.stretch.name if episode else None


def _accounts_for(lab: Lab, crisis: Episode, fall: Episode) -> bool:
    if crisis.stretch.first > fall.stretch.last or fall.stretch.first > crisis.stretch.last:
        return False
    mixes = [mix for mix in record.own_mixes(lab) if mix in crisis.replays and mix in fall.replays]
    return all(crisis.replays[mix].change <= fall.replays[mix].change + _MOST_HIDDEN for mix in mixes)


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
