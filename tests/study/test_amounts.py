import pytest

from data import InputError
from sigmalab.study import amounts


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["60k", "60K", "60 k", "$60,000", "60000", "60 000", "60.000", "USD 60000", "60 thousand", "0.06m"], 60_000),
        (["1.2m", "1,2m", "$1.2 million", "1,200,000", "1.200.000", "12,00,000", "1'200'000", "1200k"], 1_200_000),
        (["-$1,250,000", "−1.250.000", "-1 250 000,00", "$-1.250m", "(1,250,000)"], -1_250_000),
        (["2bn"], 2e9),
        (["60.5", "60,50", "+60.50 $"], 60.5),
    ],
)
def test_money(texts, expected):
    assert [amounts.money(text, "USD") for text in texts] == [expected] * len(texts)


def test_a_sign_may_be_the_studys_own():
    assert (
        amounts.money("€60.000", "EUR") == amounts.money("$60k", "CAD") == amounts.money("CHF 60'000", "CHF") == 60_000
    )


@pytest.mark.parametrize(
    ("text", "reason"),
    [("€60k", "in EUR"), ("60 chf", "in CHF"), ("5%", "a share"), ("lots", "not a number"), ("6e4", "not a number")],
)
def test_what_is_no_money_of_the_study_is_named(text, reason):
    with pytest.raises(InputError, match=reason):
        amounts.money(text, "USD")


def test_numbers():
    assert [amounts.number(text) for text in ("12.5", "12,5", " 12.5 %", "+12,50", "12.500")] == [12.5] * 5
    assert amounts.number("0,125") == 0.125
    with pytest.raises(InputError, match="is money"):
        amounts.number("$5")
