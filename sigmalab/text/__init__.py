"""Every sentence, label and format, the same on screen and on paper. All of it is plain text.

A sentence that does not apply is empty.
"""

from . import figures, holdings, limit, projection, replays, risk, trades, volatility, what_ifs

# Those that share a name with a module of `analysis`, so that a report can call text.risk beside risk.
__all__ = ["figures", "holdings", "limit", "projection", "replays", "risk", "trades", "volatility", "what_ifs"]
