"""The face for scripts: analyse, open_study and the command."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader
from pytest import approx

import core
import data
import sigmalab
from sigmalab.cli import main
from tests.app.driver import Visitor
from tests.samples import REFERENCE, ROOT, table

SAMPLES, STUDY = ROOT / "data/samples", ROOT / "tests/fixtures/study-v1.json"
HISTORY, MONTHLY = data.read_history(SAMPLES / "asset_classes_monthly.csv"), table("asset_classes_monthly.csv")
MIXES = {"Now": {"US stocks": 0.7, "us treasuries": 0.3}, "Calm": {"US TIPS": 1}, "Bold": {"US stocks": 1}}


def test_three_mixes_of_any_names():
    analysis = sigmalab.analyse(HISTORY, MIXES, value=250_000, risk_free=0.03, benchmark={"US stocks": 1})
    figures, stocks, tips = analysis.figures, MONTHLY["US stocks"], MONTHLY["US TIPS"]
    assert list(figures.index) == list(analysis.calendar_years.columns) == list(analysis.project(5)) == list(MIXES)
    assert figures.at["Now", "sigma_annual"] == approx((0.7 * stocks + 0.3 * MONTHLY["US Treasuries"]).std() * 12**0.5)
    wealth, safe = (1 + tips).cumprod(), 1.03 ** (1 / 12) - 1
    expected = {
        "cagr": wealth.iloc[-1] ** (1 / 26) - 1,
        "sharpe": (tips.mean() - safe) / tips.std() * 12**0.5,
        "max_drawdown": (wealth / wealth.cummax() - 1).min(),
        "worst_year": (wealth / wealth.shift(12) - 1).min(),
        "beta": tips.cov(stocks) / stocks.var(),
    }
    assert dict(figures.loc["Calm", list(expected)]) == approx(expected)
    # US consumer prices went from 168.3 in December 1999 to 324.054 in December 2025.
    assert figures.at["Calm", "real_cagr"] == approx((wealth.iloc[-1] * 168.3 / 324.054) ** (1 / 26) - 1, abs=1e-5)
    assert (figures["year_low"] < figures["bad_year"]).all() and figures.at["Bold", "bad_year"] < -0.15
    assert analysis.calendar_years.at[2008, "Bold"] == approx((1 + stocks["2008"]).prod() - 1)
    text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(analysis.pdf())).pages)
    assert all(name in text for name in [*MIXES, "$250,000"])
    assert sigmalab.open_study(analysis.save()).figures.equals(figures)
    assert data.read_history(analysis.workbook()).returns.shape == MONTHLY.shape


def test_the_defaults_and_the_figures_are_the_apps():
    figures = sigmalab.analyse(HISTORY, {"Current": {"US stocks": 0.6, "US Treasuries": 0.4}}).figures.loc["Current"]
    assert f"could lose ${round(-100_000 * figures['bad_year'], -2):,.0f} or more" in Visitor().text
    assert figures["beta"] == approx(1)


def test_cash_at_a_typed_rate_grows_by_the_closed_form_in_todays_money():
    analysis = sigmalab.analyse(HISTORY, {"Cash only": {"CASH": 1}}, currency="EUR", risk_free=0.04, fee=0.01)
    assert analysis.project(10)["Cash only"].final_values == approx(100_000 * (1.04 * 0.99 / 1.025) ** 10, rel=1e-3)


def test_an_uneven_total_is_a_warning():
    assert "adds up to 80%" in " ".join(sigmalab.analyse(HISTORY, {"A": {"US stocks": 0.8}}).warnings)


@pytest.mark.parametrize(
    ("arguments", "options", "reason"),
    [
        ((MONTHLY, MIXES), {}, "must be a History"),
        ((HISTORY, {"US stocks": 1.0}), {}, "keyed by asset name"),
        ((HISTORY, {}), {}, "1 to 6 mixes"),
        ((HISTORY, {"A": {"NOPE": 1}}), {}, "'NOPE'"),
        ((HISTORY, {"A": {"US stocks": 0}}), {}, "more than 0"),
        ((HISTORY, MIXES), {"benchmark": {"NOPE": 1}}, "'NOPE'"),
        ((HISTORY, MIXES), {"currency": "XXX"}, "currency must be one of"),
        ((HISTORY, MIXES), {"fee": 1.5}, "fee must be"),
    ],
)
def test_bad_arguments_are_named(arguments, options, reason):
    with pytest.raises(sigmalab.InputError, match=reason):
        sigmalab.analyse(*arguments, **options)


def test_every_name_of_the_first_release_is_still_there():
    maths = "Frontier Simulation efficient_frontier forecast_sigma forecast_value_at_risk portfolio_returns "
    maths += "portfolio_sigma propagate_shock risk_shares rolling_sigma sigma_interval simulate summary weighted_sigma"
    readers = "CASH History Holdings InputError combine fetch_history read_history read_holdings"
    assert set(maths.split()) <= set(core.__all__) and set(readers.split()) <= set(data.__all__)
    assert (sigmalab.core, sigmalab.data) == (core, data)


def test_help_is_one_screen_and_the_version_is_ours(capsys):
    assert main(["--help"]) == main(["--version"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) < 24 and lines[-1] == f"sigmalab {sigmalab.__version__}"


def test_summary(capsys):
    assert main(["summary", str(SAMPLES / "two_portfolios.csv")]) == 0
    assert "9.67%" in capsys.readouterr().out
    assert main(["summary", "--csv", *(str(SAMPLES / name) for name in REFERENCE if name.endswith(".csv"))]) == 0
    rows = {row["Series"]: row for row in csv.DictReader(io.StringIO(capsys.readouterr().out))}
    for name, file in (("KO", "us_stocks_daily.csv"), ("US TIPS", "asset_classes_monthly.csv")):
        assert float(rows[name]["sigma_annual"]) == approx(REFERENCE[file]["summary"][name]["sigma_annual"])


def test_summary_says_what_it_guessed(capsys, tmp_path):
    (tmp_path / "bare.csv").write_text("2\n-2\n2\n-2\n")
    assert main(["summary", str(tmp_path / "bare.csv")]) == 0
    assert "guess" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (["summary", "absent.csv"], "absent.csv could not be opened"),
        (["report", "absent.json", "-o", "a.pdf"], "absent.json could not be opened"),
        (["report", str(STUDY), "-o", "a.doc"], "must end in .pdf or .xlsx"),
        (["report", str(STUDY), "-o", "no/such/folder.xlsx"], "could not be written"),
    ],
)
def test_the_command_names_a_fault_in_one_line(words, reason, capsys):
    assert main(words) == 1
    assert reason in capsys.readouterr().err


def test_a_mix_may_be_named_after_what_it_holds():
    daily = data.read_history(SAMPLES / "us_stocks_daily.csv")
    figures = sigmalab.analyse(daily, {"KO": {"KO": 1}}, benchmark={"KO": 1}).figures.loc["KO"]
    expected = REFERENCE["us_stocks_daily.csv"]["summary"]["KO"]["sigma_annual"]
    assert (figures["sigma_annual"], figures["beta"]) == approx((expected, 1))


@pytest.mark.parametrize(("earns", "is_questioned"), [(0.09, True), (0.045, False)])
def test_a_calm_young_fund_passes_for_cash_only_if_it_earns_like_cash(earns, is_questioned):
    young = MONTHLY.index[-36:]  # bills paid 4 to 5% in these years
    noise = pd.Series(np.random.default_rng(3).normal(0, 0.002, 36), young)
    returns = MONTHLY[["US stocks"]].assign(Smooth=noise - noise.mean() + earns / 12)
    analysis = sigmalab.analyse(data.History(returns, 12, "returns"), {"A": {"Smooth": 0.9, "US stocks": 0.1}})
    assert any("Smooth" in warning and "stand-in" in warning for warning in analysis.warnings) == is_questioned
