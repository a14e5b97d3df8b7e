"""The printed problems are read back and solved here, and the printed key must agree."""

import io
import re
import statistics

import numpy as np
import pytest
from pypdf import PdfReader

from data import InputError
from sigmalab.exports.worksheet import build_worksheet
from sigmalab.study.lessons import Lessons
from sigmalab.text.worksheet import versions
from tests.pdfs import words

PROBLEM = r"\d\. (?:States and|Mean, σ|A list of|Beta and)"


def pages_of(**choices):
    return PdfReader(io.BytesIO(build_worksheet(Lessons(**choices)))).pages


def numbers(text):
    return [float(word.replace("−", "-")) for word in re.findall(r"−?\d+(?:\.\d+)?", text)]


def row(text, title):
    return np.array(numbers(re.search(rf"{title}((?: −?[\d.]+%?)+)", text)[1]))


def weights(text):
    return np.array(numbers(re.search(r"mix with (\d+% in A and \d+%)", text)[1])) / 100


def states(text):
    chances, both = row(text, "Probability"), np.array([row(text, "Return of A"), row(text, "Return of B")])
    covariance, mix = np.cov(both, aweights=chances, ddof=0), weights(text)
    means, sigmas = both @ chances, np.diag(covariance) ** 0.5
    together = covariance[0, 1], covariance[0, 1] / sigmas.prod()
    return [*means, *sigmas, *together, mix @ means, (mix @ covariance @ mix) ** 0.5]


def assets(text):
    (rho, rate), means, sigmas = numbers(text)[:2], row(text, "Expected return"), row(text, "σ")
    covariance = np.outer(sigmas, sigmas) * [[1, rho], [rho, 1]]
    least, best = (np.linalg.solve(covariance, side) for side in ([1, 1], means - rate))
    mix, least, best = weights(text), least / least.sum(), best / best.sum()
    of_mix, of_least, of_best = ((one @ covariance @ one) ** 0.5 for one in (mix, least, best))
    return [mix @ means, of_mix, *100 * least, of_least, *100 * best, (best @ means - rate) / of_best]


def listed(text):
    returns = list(row(text, "Return"))
    sigma = statistics.stdev(returns)
    return [statistics.mean(returns), sigma**2, sigma, sigma * 12**0.5]


def capm(text):
    rate, market, market_sigma = numbers(text)[:3]
    betas, mix = row(text, "A B σ") * row(text, "with the market") / market_sigma, weights(text)
    required = rate + betas * (market - rate)
    return [*betas, *required, *row(text, "Forecast return") - required, mix @ betas, mix @ required]


def test_the_key_answers_the_printed_problems():
    pages = [words(page) for page in pages_of(sheet=2026, versions=12)]
    keys = re.split(r"Version \d+", re.sub(r"Answer key to sheet \d+", "", " ".join(pages[24:])))[1:]
    assert len(keys) == 12 and len(set(keys)) == 12
    for at, key in enumerate(keys):
        asked = re.split(PROBLEM, " ".join(pages[2 * at : 2 * at + 2]))[1:]
        answers = re.split(PROBLEM, key)[1:]
        for solve, problem, answer in zip((states, assets, listed, capm), asked, answers, strict=True):
            assert numbers(answer) == pytest.approx(solve(problem), abs=0.00501), problem
        cheap = [name for name, alpha in zip("AB", capm(asked[3])[4:6], strict=True) if alpha > 0]
        assert f"underpriced: {' and '.join(cheap) or 'neither'} (d)" in answers[3]


def test_each_version_has_its_own_pages_and_only_the_key_names_the_sheet():
    pages = pages_of(sheet=987654, versions=2, kinds="list", paper="A4")
    first, second, key = map(words, pages)
    assert "version 1" in first and "version 2" in second and key.startswith("Answer key") and "987654" in key
    assert all("Name" in page and "987654" not in page and "Answer" not in page for page in (first, second))
    assert round(pages[0].mediabox.width) == 595


def test_a_sheet_is_fixed_by_its_number():
    assert build_worksheet(Lessons(sheet=5)) == build_worksheet(Lessons(sheet=5, means="1 2", per=1))
    assert versions(Lessons(sheet=5, versions=2, kinds="capm"))[1] == versions(Lessons(sheet=5))[1][-1:]
    assert versions(Lessons(sheet=5)) != versions(Lessons(sheet=6))


def test_a_sheet_needs_a_kind_of_problem():
    with pytest.raises(InputError, match="at least one kind"):
        build_worksheet(Lessons(kinds=""))
