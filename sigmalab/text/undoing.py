"""What a step changed, in a few words."""

from ..study.undo import Step, differences

# The first that applies names the step, so a cause stands before its effects.
_WORDS = {
    "statement": "the holdings",
    "account": "the transactions",
    "history": "the data",
    "market": "the market",
    "costs.new_money": "the new money",
    "mixes": "the mixes",
    "holdings": "the stand-ins",
    "advised": "the proposal",
    "marked": "the benchmark",
    "yardstick": "the benchmark",
    "models": "your models",
    "value": "the portfolio value",
    "currency": "the currency",
    "start": "the dates",
    "end": "the dates",
    "frequency": "the frequency",
    "assets": "the assets",
    "rebalance": "the rebalancing",
    "band": "the rebalancing",
    "saving.": "the backtest",
    "fee": "the fee",
    "costs.fees": "the fee",
    "costs.tax_rate": "the tax rate",
    "costs.bases": "what was paid",
    "costs.": "the funds' figures",
    "assumptions.limit": "the risk limit",
    "assumptions.most_loss": "the risk limit",
    "assumptions.what_if": "the shock",
    "assumptions.scenarios": "the kept scenarios",
    "assumptions.risk_free": "the risk-free rate",
    "projection.": "the plan",
    "report.client": "the name",
    "report.firm": "the firm's name",
    "report.note": "the note",
    "report.": "the report",
}


def described(step: Step) -> str:
    before, after = step.before.study, step.after
    paths = list(differences(before, after))
    numbers = {study.statement and study.statement.number for study in (before, after)}
    if "history" in paths and len(numbers) == 1 and before.source.tickers == after.source.tickers != ():
        return "the update of prices" if before.extent != after.extent else "the change to the prices"
    is_typed = "mixes" in paths and "statement" not in paths and after.source.tickers
    found = (words for start, words in _WORDS.items() if any(path.startswith(start) for path in paths))
    return f"the change to {'the mixes' if is_typed else next(found, 'the assumptions')}"
