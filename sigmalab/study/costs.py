"""What a change and a portfolio cost: the tax, the advisor's fees, and what is known of the funds."""

from collections.abc import Mapping
from dataclasses import dataclass

from frozendict import frozendict

from data import InputError, Profile

from .parts import Settings, Table, within

FEE, MONEY = (0.0, 0.1), (0.0, 1e12)
_NO_PROFILES: Mapping[str, Profile] = frozendict()


@dataclass(frozen=True)
class Costs(Settings):
    tax_rate: float | None = within(0.0, 0.9, None)  # on realised gains; None until the user gives it
    bases: Table = within(*MONEY)  # by holding: what was paid for its taxable lots that have no cost on file
    new_money: float = within(*MONEY, 0.0)  # the part of the first mix's cash that has just been paid in
    fees: Table = within(*FEE)  # by mix, in place of the study's
    profiles: Mapping[str, Profile] = _NO_PROFILES  # by series, as fetched
    # By holding, the user's own figures in place of a profile's. With both of these, the rest is cash.
    fund_costs: Table = within(*FEE)
    fund_stocks: Table = within(0.0, 1.0)
    fund_bonds: Table = within(0.0, 1.0)

    def __post_init__(self) -> None:
        super().__post_init__()
        for symbol, stocks in self.fund_stocks.items():
            if stocks + self.fund_bonds.get(symbol, 0.0) > 1 + 1e-9:
                raise InputError(f"The stocks and bonds of {symbol} would add up to more than 100%.")
