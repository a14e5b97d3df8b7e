import pytest
from pytest import approx

from data import InputError
from sigmalab.study.typed import parse

USUAL = {"VTI": 0.5, "VXUS": 0.3, "BND": 0.2}


@pytest.mark.parametrize(
    "text",
    [
        "VTI 50, VXUS 30, BND 20",
        "vti 50 vxus 30 bnd 20",
        "50% VTI, 30% VXUS and 20% BND.",
        "50 % in VTI; 30 % in VXUS; 20 % in BND",
        "VTI:50,VXUS:30,BND:20",
        "VTI,50,VXUS,30,BND,20",
        "VTI=0.5 VXUS=.3 BND=0,2",
        "VTI (50%) / VXUS (30%) / BND (20%)",
        "VTI - 50%, VXUS - 30%, BND - 20%",
        "VTI\t50%\nVXUS\t30%\nBND\t20%",
        "Symbol\tWeight VTI\t50 VXUS\t30 BND\t20",
        "VTI VXUS BND 50 30 20",
        "$VTI 50 $VXUS 30 $BND 20",
        "50% VTI + 30% VXUS + 20% BND",
        "VTI 25, VXUS 30, BND 20, VTI 25",
    ],
)
def test_shares_as_people_write_them(text):
    typed = parse(text)
    assert (typed.weights, typed.in_money, typed.adds) == (approx(USUAL), False, False)


@pytest.mark.parametrize(
    "text",
    [
        "VTI: $50,000, VXUS: $30,000, BND: $20,000",
        "VTI 50000 VXUS 30000 BND 20000",
        "VTI 50,000, VXUS 30,000, BND 20,000",
        "$50k VTI, $30K VXUS, 20k BND",
        "VTI 50.000,00 €; VXUS 30.000 €; BND €20.000",
        "VTI $50,000.00 VXUS $30,000.00 BND $20,000.00",
        "VTI 50 000 VXUS 30 000 BND 20 000",
        "VTI 0.05m, VXUS 30000 USD, BND 20'000",
    ],
)
def test_amounts(text):
    typed = parse(text)
    assert (typed.weights, typed.total, typed.in_money) == (approx(USUAL), approx(100_000), True)


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("VTI, BND", {"VTI": 0.5, "BND": 0.5}),
        ("7203.T 40, 0700.HK 60", {"7203.T": 0.4, "0700.HK": 0.6}),
        ("40 7203.T 60 BRK.B", {"7203.T": 0.4, "BRK.B": 0.6}),
        ("BTC-USD 10 ^GSPC 80 BRK/B 10", {"BTC-USD": 0.1, "^GSPC": 0.8, "BRK/B": 0.1}),
        ("us stocks 60, Gold 30, cash 10", {"US stocks": 0.6, "Precious metals": 0.3, "CASH": 0.1}),
        ("high yield bonds 50 investment-grade bonds 50", {"High-yield bonds": 0.5, "Investment-grade bonds": 0.5}),
        ("S&P 500 60, 10-year Treasuries 40", {"S&P 500": 0.6, "10-year Treasuries": 0.4}),
        ("SPY 130, TLT -30", {"SPY": 1.3, "TLT": -0.3}),
        ("VTI 33,3; BND 66,7", {"VTI": 0.333, "BND": 0.667}),
        ("VTI 50 BND 30", {"VTI": 0.5, "BND": 0.3}),
        ("US9229087690 50 M 25 K 25", {"US9229087690": 0.5, "M": 0.25, "K": 0.25}),
    ],
)
def test_names(text, weights):
    assert parse(text, ["S&P 500", "10-year Treasuries"]).weights == approx(weights)


@pytest.mark.parametrize("text", ["Add 10% gold", "+10% gold", "gold 10", "10% gold", "add gold 0.1"])
def test_an_addition(text):
    typed = parse(text)
    assert (typed.amounts, typed.adds) == ({"Precious metals": 0.1}, True)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("VTI fifty, BND 50", '"VTI fifty"'),
        ("VTI 50, BND", '"BND" has no number'),
        ("VTI 50 30 BND", '"50 30"'),
        ("60 40", '"60 40"'),
        ("VTI 5o%, BND 50", '"5o%"'),
        ("VTI 50, B@D 50", '"B@D"'),
        ("VTI 60%, BND $4,000", '"\\$4,000" is money and "60%" a share'),
        ("VTI €600, BND $400", "in € and \\$"),
        ("my retirement 100", '"retirement"'),
        ("VTI 5000%, BND 1%", '"5000%" is too large'),
        ("VTI 50, BND -50", "no portfolio"),
        ("VTI 0, BND 0", "no portfolio"),
        (" , ", "Nothing was typed"),
    ],
)
def test_what_is_not_understood_is_named(text, named):
    with pytest.raises(InputError, match=named):
        parse(text)
