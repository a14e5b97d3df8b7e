import pandas as pd
import pytest

import core
import data
from core.statistics.figures import working
from sigmalab.analysis import Lab, figures, projection, proposals, replays
from sigmalab.analysis.lab import bulky, remembered
from sigmalab.study.plan import Projection
from sigmalab.study.sources import sample_study
from sigmalab.ui import memory
from tests.studies import changed

CLASSES = sample_study("asset-classes")


@pytest.mark.parametrize("sheds", [False, True])
def test_remembered_work_follows_every_setting(sheds):
    def results(lab):
        replayed = replays.episodes(lab)["Financial crisis, 2008"].replays["Current"].change
        middle = projection.futures(lab)["Current"].percentiles[50].iloc[-1]
        top = proposals.frontier(lab).means.iloc[-1]
        cash = proposals.expected(lab).means["CASH"]
        return [
            *figures.of_all(lab)[["cagr", "sharpe"]].to_numpy().ravel(),
            *figures.of_mixes(lab)["bad_year"],
            replayed,
            middle,
            top,
            cash,
        ]

    lab = Lab(changed(CLASSES, projection=Projection(years=2, paths=200)))
    changes = [{"current": {"US stocks": 0.5, "CASH": 0.5}}, {"risk_free": 0.05}, {"fee": 0.01}, {"value": 5.0}]
    changes += [{"rebalance": "never"}, {"cap": 0.3}, {"expected_means": {"US TIPS": 0.5}}, {"frequency": 4}]
    for change in [{}, {"risk_free": 0.08}, *changes]:  # a new rate without cash, and later with it
        lab = Lab(changed(lab.study, **change), lab)
        assert results(lab) == results(Lab(lab.study))
        if sheds:
            lab.shed()


def counted(function, mark=lambda function: function):
    calls = []

    @remembered
    @mark
    def recalled(lab):
        calls.append(1)
        return function(lab)

    return recalled, calls


def test_a_result_is_worked_out_again_only_when_what_it_read_has_changed():
    years, inner = counted(lambda lab: lab.study.projection.years // 10)
    label, outer = counted(lambda lab: f"{years(lab)} decades of {lab.study.weights('Current')['US stocks']}")
    lab = Lab(CLASSES)
    for change, expected in [
        ({}, ("2 decades of 0.6", 1, 1)),
        ({"fee": 0.01, "projection": Projection(goal=5.0)}, ("2 decades of 0.6", 1, 1)),
        ({"projection": Projection(years=25)}, ("2 decades of 0.6", 2, 1)),
        ({"projection": Projection(years=30)}, ("3 decades of 0.6", 3, 2)),
        ({"current": {"US stocks": 1.0}}, ("3 decades of 1.0", 3, 3)),
    ]:
        lab = Lab(changed(lab.study, **change), lab)
        assert (label(lab), len(inner), len(outer)) == expected


def test_a_shed_result_comes_back_and_what_rests_on_it_stays_good():
    years, inner = counted(lambda lab: [lab.study.projection.years], bulky)
    months, outer = counted(lambda lab: 12 * years(lab)[0])
    lab = Lab(changed(CLASSES, projection=Projection(years=2)))
    months(lab)
    lab.shed()
    lab = Lab(changed(lab.study, fee=0.01), lab)
    assert (months(lab), len(inner), len(outer)) == (24, 1, 1)
    assert (years(lab), len(inner)) == ([2], 2)
    assert (months(Lab(lab.study, lab)), len(outer)) == (24, 1)
    lab.shed()
    assert months(Lab(changed(lab.study, projection=Projection(years=3)), lab)) == 36


def test_only_the_longest_idle_visitor_sheds(monkeypatch):
    monkeypatch.setattr(memory, "_latest", {})
    value, calls = counted(lambda lab: lab.study.value, bulky)
    labs = [Lab(CLASSES) for _ in range(memory.MOST_KEPT_WHOLE + 1)]
    for visitor in [0, 1, 0, *range(2, len(labs))]:
        value(labs[visitor])
        memory.in_use(str(visitor), labs[visitor])
    for lab in [labs[0], *labs[2:]]:
        value(lab)
    assert len(calls) == len(labs)
    value(labs[1])
    assert len(calls) == len(labs) + 1


def test_only_a_reason_meant_for_users_is_passed_on_as_one():
    too_few, _ = counted(lambda lab: working([0.1], 12))
    with pytest.raises(data.InputError, match="at least 2 returns"):
        too_few(Lab(CLASSES))
    our_fault, _ = counted(lambda lab: core.summary([0.1], 0))
    with pytest.raises(ValueError, match="periods_per_year") as raised:
        our_fault(Lab(CLASSES))
    assert not isinstance(raised.value, data.InputError)


def test_comparing_or_printing_settings_counts_as_reading_them():
    for function in (lambda lab: lab.study.projection == CLASSES.projection, lambda lab: f"{lab.study.projection}"):
        recalled, _ = counted(function)
        lab = Lab(CLASSES)
        assert recalled(lab) == function(lab)
        later = Lab(changed(CLASSES, projection=Projection(years=3)), lab)
        assert recalled(later) == function(later) != function(lab)


@pytest.mark.parametrize("wrapped", [lambda plan: plan, lambda plan: [plan][0:], lambda plan: lambda: plan])
def test_settings_cannot_outlive_the_call_that_read_them(wrapped):
    recalled, _ = counted(lambda lab: wrapped(lab.study.projection))
    with pytest.raises(TypeError, match="not the settings themselves"):
        kept = recalled(Lab(CLASSES))
        assert (kept() if callable(kept) else kept[0]).years


@pytest.mark.parametrize(
    "named",
    [
        lambda name: pd.Series([1.0], name=name),
        lambda name: pd.Series([1.0]).rename_axis(name),
        lambda name: pd.DataFrame([1.0]).rename_axis(columns=name),
    ],
)
def test_a_result_that_differs_only_by_a_name_is_a_new_result(named):
    recalled, _ = counted(lambda lab: named(lab.study.currency))
    lab = Lab(CLASSES)
    assert "USD" in repr(recalled(lab))
    assert "EUR" in repr(recalled(Lab(changed(CLASSES, currency="EUR"), lab)))
