"""Invented clients, whose tickers the realistic stand-in for Yahoo knows."""

from tests.yahoo_standin import yahoo

# account, symbol, description, value, cost
HOUSEHOLD = [
    ("Individual", "VTI", "VANGUARD TOTAL STOCK MARKET ETF", 180_000, 120_000),
    ("Individual", "NVDA", "NVIDIA CORPORATION COM", 176_000, 20_000),
    ("Individual", "VXUS", "VANGUARD TOTAL INTL STOCK ETF", 64_000, 60_000),
    ("Individual", "SCHD", "SCHWAB US DIVIDEND EQUITY ETF", 32_000, 30_000),
    ("Individual", "NEWF", "NEW FRONTIER GROWTH ETF", 16_000, 15_000),
    ("Individual", "SPAXX**", "HELD IN MONEY MARKET", 24_000, None),
    ("ROTH IRA", "QQQ", "INVESCO QQQ TRUST", 48_000, 25_000),
    ("ROTH IRA", "VNQ", "VANGUARD REAL ESTATE ETF", 24_000, 26_000),
    ("ROTH IRA", "VWO", "VANGUARD EMERGING MARKETS ETF", 16_000, 15_000),
    ("Rollover IRA", "FXAIX", "FIDELITY 500 INDEX FUND", 72_000, 40_000),
    ("Rollover IRA", "BND", "VANGUARD TOTAL BOND MARKET ETF", 70_000, 76_000),
    ("Rollover IRA", "TIP", "ISHARES TIPS BOND ETF", 22_000, 23_000),
    ("Rollover IRA", "GLD", "SPDR GOLD SHARES", 16_000, 10_000),
    ("Rollover IRA", "91282CJL6", "UNITED STATES TREAS NTS 4.875% 11/30/2030", 40_000, 39_500),
]
CONCENTRATED = [(*HOUSEHOLD[0][:3], 76_000, 76_000), (*HOUSEHOLD[1][:3], 280_000, 20_000), *HOUSEHOLD[2:]]
SECOND = [("Individual", "AGG", "ISHARES CORE US AGGREGATE BOND ETF", 90_000, 95_000)]
SECOND += [("Individual", "SPY", "SPDR S&P 500 ETF TRUST", 60_000, 41_000)]


def positions_file(rows=HOUSEHOLD, prices=None):
    """As a broker exports it. A symbol that `prices` lacks costs 100."""
    accounts = {account: f"Z0000000{number}" for number, account in enumerate(dict.fromkeys(row[0] for row in rows))}
    lines = ["Account Number,Account Name,Symbol,Description,Quantity,Last Price,Current Value,Cost Basis Total"]
    for account, symbol, name, value, cost in rows:
        price = (prices or {}).get(symbol, 100.0)
        sized = f"{value / price:.6f},${price:.4f}" if cost else ","
        lines.append(
            f"{accounts[account]},{account},{symbol},{name},{sized},${value:.2f},{f'${cost:.2f}' if cost else ''}"
        )
    return "\n".join(lines).encode()


def closes(last_day, rows=HOUSEHOLD):
    """The stand-in's last prices when its market ends on that day."""
    with yahoo(realistic=True, last_day=last_day) as server:
        listings = {row[1]: server.listing(row[1]) for row in rows}
    return {symbol: float(listing.prices.iloc[-1]) for symbol, listing in listings.items() if listing}
