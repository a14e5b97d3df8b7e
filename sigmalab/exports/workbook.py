"""The audit workbook: the returns as values, and every figure as a live formula with the app's result cached."""

import io
import math
from dataclasses import replace
from typing import Any

import pandas as pd
from xlsxwriter.utility import xl_col_to_name as column_name

from core.portfolio.covariance import correlation_of, sample_covariance
from core.statistics.figures import working
from data import CASH
from data.wording import period_name

from ..analysis import Lab, figures, outlook, record, risk
from ..analysis.basis import Basis, market, window
from ..text import basis, cautions, younger
from ..text import market as say_market
from ..text import outlook as say_outlook
from ..text.measures import MEASURES
from .sheets import Book, cell_range, index_title

MOST_UNHELD = 40  # a matrix of formulas grows with the square of its assets
PERIODS, RATE, MIX_PERIODS, VALUE = (f"About!$B${row}" for row in (3, 4, 5, 6))
# {r} is an asset's returns, {safe} what cash earned beside them, and {key} another cell of its row.
_STATISTICS = {
    "n": "COUNT({r})",
    "mean": "AVERAGE({r})",
    "variance": "_xlfn.VAR.S({r})*10000",
    "sigma": "_xlfn.STDEV.S({r})",
    "sigma_annual": "{sigma}*SQRT({periods})",
    "cv": "{sigma}/ROUND({mean},14)",
    "cagr": "PRODUCT(1+{r})^({periods}/{n})-1",
    "sharpe": "AVERAGE({excess})/ROUND(_xlfn.STDEV.S({excess}),{digits})*SQRT({periods})",
    "sortino": "AVERAGE({excess})*SQRT({periods})"
    "/ROUND(SQRT(SUMPRODUCT(ISNUMBER({r})*({r}<{safe})*({r}-{safe})^2)/{n}),{digits})",
    "downside_deviation": "SQRT(SUMPRODUCT(({r}<0)*{r}^2)/{n})",
    "skew": "SKEW({r})",
    "excess_kurtosis": "KURT({r})",
    "value_at_risk": "_xlfn.PERCENTILE.INC({r},0.05)",
    "expected_shortfall": "SUMPRODUCT(({r}<={value_at_risk})*{r})/SUMPRODUCT(ISNUMBER({r})*({r}<={value_at_risk}))",
}
_PACE_COLUMN = len(_STATISTICS) + 2


def build_workbook(lab: Lab) -> bytes:
    target = io.BytesIO()
    book = Book(target)
    _about(book, lab)
    book.returns("Returns", window.returns(lab))
    _statistics(book, lab)
    if record.mixes(lab):
        for ending, (behind, mixes) in _groups(lab).items():
            if mixes:
                _mixes(book, lab, ending, behind, mixes)
            _matrices(book, lab, ending, behind)
        _outlook(book, lab)
    _working(book, lab)
    if market.uses_bills(lab):
        book.returns(
            "Bills", window.cash(lab, window.returns(lab).index, lab.study.frequency).to_frame("Treasury bills")
        )
    book.file.close()
    return target.getvalue()


def _about(book: Book, lab: Lab) -> None:
    study = lab.study
    labels = ["Source", "Periods in a year", "Risk-free rate a year", "The mixes' returns in a year"]
    labels.append(f"Portfolio value, {study.currency}")
    sheet = book.sheet("About", ["Sigma Lab workbook", ""], labels)
    sheet.write_string(1, 1, study.source.label)
    sheet.write_number(2, 1, study.frequency)
    if market.uses_bills(lab):
        sheet.write_string(3, 1, "See the Bills sheet")
    else:
        sheet.write_number(3, 1, market.fixed_rate(lab), book.styles["input"])
    _pace(book, lab, sheet, (4, 1), record.assets(lab).pace if record.mixes(lab) else study.frequency)
    sheet.write_number(5, 1, study.value, book.styles["money"])
    remarks = [
        "Figures are live formulas on the Returns sheet. Change a blue weight under Mixes, and σ follows.",
        "Statistics use each asset's own returns. VaR and expected shortfall are historical, at 95%, per period.",
        f"{basis.dates(lab)} {basis.unlike(lab)}".strip() if record.mixes(lab) else "",
        "A mix whose dates or estimates are its own has sheets of its own, which end in its number.",
        say_outlook.rate(lab),
        study.source.credit,
        *cautions.in_documents(lab),
        cautions.NOT_ADVICE,
    ]
    for row, remark in enumerate(filter(None, remarks), 7):
        sheet.write_string(row, 0, remark)


def _pace(book: Book, lab: Lab, sheet: Any, cell: tuple[int, int], pace: float) -> None:
    """The periods in a year, or fewer where prices are missing and a year is counted by the dates."""
    if pace == lab.study.frequency:
        book.formula(sheet, *cell, PERIODS, pace, "count")
    else:
        sheet.write_number(*cell, pace, book.styles["number"])


def _statistics(book: Book, lab: Lab) -> None:
    table, returns = figures.of_assets(lab), window.returns(lab)
    titles = [MEASURES[key].title(lab.study.frequency) for key in _STATISTICS]
    sheet = book.sheet("Statistics", ["Asset", *titles, "Deepest fall (a value)", "Returns in a year"], table.index)
    for row, (name, found) in enumerate(table.iterrows(), 1):
        cells = {key: f"{column_name(column)}{row + 1}" for column, key in enumerate(_STATISTICS, 1)}
        own, periods = cell_range("Returns", row, 0, len(returns)), f"{column_name(_PACE_COLUMN)}{row + 1}"
        safe, digits = f"((1+{RATE})^(1/{periods})-1)", 14
        if market.uses_bills(lab):
            pace = window.pace(lab, returns.index, lab.study.frequency)
            safe = f"({cell_range('Bills', 1, 0, len(returns))}*{pace}/{periods})"
            digits = 4 if math.isnan(found["sharpe"]) else 14  # bills themselves differ from bills by rounding alone
        excess = f"IF(ISNUMBER({own}),{own}-{safe})"
        parts = {"r": own, "periods": periods, "safe": safe, "excess": excess, "digits": digits}
        for column, (key, formula) in enumerate(_STATISTICS.items(), 1):
            unit = MEASURES[key].unit
            value = found[key] * (1e4 if unit == "squared" else 1)
            book.formula(sheet, row, column, formula.format(**parts, **cells), value, unit)
        if found["n"]:
            sheet.write_number(row, len(_STATISTICS) + 1, found["max_drawdown"], book.styles["percent"])
        _pace(
            book, lab, sheet, (row, _PACE_COLUMN), window.pace(lab, returns[name].dropna().index, lab.study.frequency)
        )


def _groups(lab: Lab) -> dict[str, tuple[Basis, list[str]]]:
    """The returns behind the mixes, by the ending of their sheets' names, with the mixes that rest on each."""
    assets = record.assets(lab)
    shown = list(dict.fromkeys([*record.held(lab), *record.leading(lab, assets.returns, MOST_UNHELD)]))
    shown = [name for name in shown if name in assets.returns]
    groups = {"": (replace(assets, returns=assets.returns[shown]), list[str]())}
    for number, mix in enumerate(record.mixes(lab), 1):
        own = record.of(lab, mix)
        if own.returns.equals(assets.returns.filter(shown).reindex(columns=own.returns.columns)):
            groups[""][1].append(mix)
        else:
            groups[str(number)] = own, [mix]
    return groups


def _mixes(book: Book, lab: Lab, ending: str, behind: Basis, mixes: list[str]) -> None:
    parts = ("weight", "money", "covariance with the mix", "share of risk")
    header, covariance = (
        ["Holding", *(f"{mix}: {part}" for mix in mixes for part in parts)],
        sample_covariance(behind.returns),
    )
    title, assets, size = f"Mixes{ending}", list(covariance), len(covariance)
    totals = ["Total", f"Variance a {period_name(behind.periods_per_year)}", "σ a year"]
    sheet = book.sheet(title, header, [*assets, "", *totals])
    for at, mix in enumerate(mixes):
        first = 1 + at * len(parts)
        held = record.shares(lab)[mix].reindex(assets, fill_value=0.0)
        with_mix, shares = covariance @ held, risk.sources(lab, mix).table["risk_share"]
        weight, _, together, _ = (column_name(first + offset) for offset in range(len(parts)))
        every_weight, variance = cell_range(title, first, 0, size), f"${weight}${size + 4}"
        for row, asset in enumerate(assets, 1):
            sheet.write_number(row, first, held[asset], book.styles["input"])
            book.formula(sheet, row, first + 1, f"{weight}{row + 1}*{VALUE}", held[asset] * lab.study.value, "money")
            covariances = cell_range(f"Covariances{ending}", row, 0, size)
            book.formula(sheet, row, first + 2, f"SUMPRODUCT({covariances},{every_weight})", with_mix[asset], "small")
            share = shares.get(asset, math.nan if shares.hasnans else 0.0)
            book.formula(sheet, row, first + 3, f"{weight}{row + 1}*{together}{row + 1}/{variance}", share, "percent")
        found, pace = figures.of_mixes(lab).loc[mix], behind.pace if ending else MIX_PERIODS
        book.formula(sheet, size + 2, first, f"SUM({every_weight})", held.sum(), "percent")
        summed = f"SUMPRODUCT({every_weight},{cell_range(title, first + 2, 0, size)})"
        book.formula(sheet, size + 3, first, summed, found["variance"], "small")
        book.formula(sheet, size + 4, first, f"SQRT(MAX({variance},0)*{pace})", found["sigma_annual"], "percent")


def _matrices(book: Book, lab: Lab, ending: str, behind: Basis) -> None:
    returns, shared, covariance = window.returns(lab), behind.returns, sample_covariance(behind.returns)
    moving = [asset for asset in shared if asset != CASH or asset in returns or market.uses_bills(lab)]
    # Where dates were dropped or returns added, the mixes' returns are no plain stretch of the Returns sheet.
    first = returns.index.searchsorted(shared.index[0])
    is_plain = returns.iloc[first : first + len(shared)].reindex(columns=moving).equals(shared[moving])
    source, columns, first = (
        ("Returns", returns.columns, first) if is_plain else (f"Shared{ending}", pd.Index(moving), 0)
    )
    cells = {asset: cell_range(source, columns.get_loc(asset) + 1, first, len(shared)) for asset in moving}
    matrices = [] if ending else [("Correlations", "CORREL", correlation_of(covariance), "number", moving)]
    matrices.append((f"Covariances{ending}", "_xlfn.COVARIANCE.S", covariance, "small", list(shared)))
    for name, function, matrix, unit, names in matrices:
        sheet, values = book.sheet(name, ["Asset", *names], names), matrix.loc[names, names].to_numpy()
        for row, one in enumerate(names):
            for column, other in enumerate(names):
                if one in cells and other in cells:
                    formula = f"{function}({cells[one]},{cells[other]})"
                    book.formula(sheet, row + 1, column + 1, formula, values[row, column], unit)
                else:  # cash at a fixed rate never moves
                    sheet.write_number(row + 1, column + 1, 0, book.styles[unit])
    if not is_plain:
        book.returns(source, shared[moving], behind.is_estimate)


def _outlook(book: Book, lab: Lab) -> None:
    """Values, since they come from fits that no formula repeats."""
    table = outlook.of_mixes(lab)
    header = ["Mix", "Expected return", "A bad year (1 in 20)", "A year's low end", "A year's high end"]
    sheet = book.sheet("Outlook", header, table.index)
    for row, values in enumerate(table[["expected_return", "bad_year", "year_low", "year_high"]].to_numpy(), 1):
        sheet.write_row(row, 1, values, book.styles["percent"])
    remarks = [say_outlook.assumed(lab), say_outlook.drawn_on(lab)]
    if record.estimated(lab, record.mixes(lab)).any(axis=None):
        remarks.append("On a Shared sheet, estimated returns are shaded and in italics.")
    remarks += [text for name in younger.table(lab).index for text in younger.described(lab, [name])]
    if market.has_calendar(lab):
        remarks += [*say_market.described(lab), say_market.credits(lab)]
    for row, remark in enumerate(filter(None, remarks), len(table) + 2):
        sheet.write_string(row, 0, remark)


def _working(book: Book, lab: Lab) -> None:
    returns = window.returns(lab)
    asset = figures.measured(lab)[0]
    steps = working(returns[asset], lab.study.frequency, elapsed=window.is_priced(lab))
    count, last = len(returns), column_name(returns.shape[1])
    sheet = book.sheet("Working", [index_title(returns.index), "Return", "Deviation", "Squared"])
    sheet.set_column(0, 0, 12)
    sheet.set_column(5, 6, 34)
    book.labels(sheet, returns.index)
    for row, values in enumerate(steps.table.reindex(returns.index).to_numpy().tolist(), 2):
        picked = f"INDEX(Returns!B{row}:{last}{row},1,$G$2)"
        formulas = (
            f'IF(ISNUMBER({picked}),{picked},"")',
            f'IF(B{row}="","",B{row}-$G$5)',
            f'IF(B{row}="","",C{row}^2)',
        )
        for column, (formula, value, unit) in enumerate(
            zip(formulas, values, ("return", "return", "small"), strict=True), 1
        ):
            sheet.write_formula(row - 1, column, f"={formula}", book.styles[unit], "" if math.isnan(value) else value)
    sheet.write_string(1, 5, "Asset number (change it)")
    sheet.write_number(1, 6, returns.columns.get_loc(asset) + 1)
    sheet.data_validation(
        1, 6, 1, 6, {"validate": "integer", "criteria": "between", "minimum": 1, "maximum": returns.shape[1]}
    )
    sheet.write_string(2, 5, "Asset")
    # xlsxwriter would store a cached name that looks like a number or an error as one.
    sheet.write_formula(2, 6, f'=INDEX(Returns!B1:{last}1,1,G2)&" returns"', book.styles["count"], f"{asset} returns")
    lines = (
        ("1. Count the returns", f"COUNT(B2:B{count + 1})", len(steps.table), "count"),
        ("2. Their mean", f"SUM(B2:B{count + 1})/G4", steps.mean, "return"),
        ("3. Squared deviations, summed", f"SUM(D2:D{count + 1})", steps.sum_of_squares, "small"),
        ("    over n − 1: the variance", "G6/(G4-1)", steps.variance, "small"),
        ("4. Its square root: σ", "SQRT(G7)", steps.sigma, "return"),
        (
            "5. Times √periods: σ a year",
            f"G8*SQRT(INDEX({cell_range('Statistics', _PACE_COLUMN, 0, returns.shape[1])},G2))",
            steps.sigma_annual,
            "percent",
        ),
    )
    for row, (title, formula, value, unit) in enumerate(lines, 3):
        sheet.write_string(row, 5, title)
        book.formula(sheet, row, 6, formula, value, unit)
