"""One series: its σ and other figures, how sure they are, its distribution, and rolling windows."""

from .figures import annual_sigma, drawdown, growth, per_period, ratio, summary

__all__ = ["annual_sigma", "drawdown", "growth", "per_period", "ratio", "summary"]
