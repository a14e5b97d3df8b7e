import numpy as np
from pytest import approx

from core.teaching import lessons
from tests.samples import returns_of


def test_dividing_by_n_is_biased():
    assert list(lessons.variance_estimates(4, 10, seed=1).iloc[-1]) == approx([75, 100], rel=0.05)


def test_sigma_over_time_sums_the_covariance_matrix():
    matrix = 0.02**2 * 0.4 ** abs(np.subtract.outer(range(12), range(12)))
    assert list(lessons.sigma_over_time(0.02, 12, 0.4).loc[12]) == approx([0.02 * 12**0.5, matrix.sum() ** 0.5])
    assert list(lessons.sigma_over_time(0.02, 4, 0.0).loc[4]) == approx([0.04, 0.04])


def test_two_assets_reach_zero_risk():
    curve = lessons.two_asset_curve((0.05, 0.08), (0.1, 0.2), -1)
    assert list(curve.loc[curve["sigma"].idxmin()]) == approx([1 / 3, 0.06, 0])


def test_diversification_floor():
    curve, floor = lessons.diversification(0.3, 0.25)
    assert (curve[1], curve[3], floor) == approx((0.3, 0.3 * 0.5**0.5, 0.15))


def test_bell_twin_has_the_same_sigma():
    real = returns_of("us_stocks_daily.csv")["S&P 500"]
    twin = lessons.beside_bell_curve(real, 0)["bell"]
    assert twin.std() == approx(real.std())
    assert abs(twin.kurt()) < 0.3
