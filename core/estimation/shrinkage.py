"""How much of a past average to believe."""

FIRM_EVIDENCE = 2.0  # standard errors
# With no other evidence, a year's return is a little cash and a reward for each unit of σ.
USUAL_CASH, USUAL_REWARD, USUAL_MEAN_DOUBT = 0.02, 0.45, 0.03


def believed(edge: float, error: float, doubt: float) -> float:
    """A measured `edge` with standard error `error`, shrunk toward 0, where true edges spread by `doubt`.

    A shortfall that luck cannot explain is kept: shrinking must not make a steady loser look safe.
    """
    shrunk = edge * doubt**2 / (doubt**2 + error**2) if doubt else 0.0
    return min(shrunk, edge + FIRM_EVIDENCE * error)
