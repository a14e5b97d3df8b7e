from sigmalab.analysis import Lab, figures, projection, proposals, replays
from sigmalab.study.plan import Projection
from sigmalab.study.sources import sample_study
from tests.studies import changed

CLASSES = sample_study("asset-classes")


def test_remembered_work_follows_every_setting():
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
