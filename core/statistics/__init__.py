"""One series: its σ and other figures, how sure they are, its distribution, and rolling windows."""

from .figures import Working, annual_sigma, drawdown, growth, per_period, ratio, summary, weighted_sigma, working

__all__ = [
    "Working",
    "annual_sigma",
    "drawdown",
    "growth",
    "per_period",
    "ratio",
    "summary",
    "weighted_sigma",
    "working",
]
