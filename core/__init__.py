"""The maths of Sigma Lab: no files, network, clock or global random state.

Returns are simple returns as fractions, oldest first; missing is NaN. The names in `__all__` are the lasting
interface.
"""

from .extension import extend_history
from .forecast import forecast_sigma, scorecard
from .homework import state_moments
from .interval import compare_sigmas, serial_correlation, sigma_interval
from .optimise import Frontier, efficient_frontier
from .outcomes import year_outcomes
from .portfolio import portfolio_returns, portfolio_sigma, risk_shares
from .rolling import ewma_sigma, rolling_sigma
from .shocks import propagate_shock
from .simulation import Simulation, simulate
from .statistics import summary, weighted_sigma
from .timeline import CashFlow
from .var_forecast import backtest_value_at_risk, forecast_value_at_risk
from .withdrawals import lasting_withdrawals

__all__ = [
    "CashFlow",
    "Frontier",
    "Simulation",
    "backtest_value_at_risk",
    "compare_sigmas",
    "efficient_frontier",
    "ewma_sigma",
    "extend_history",
    "forecast_sigma",
    "forecast_value_at_risk",
    "lasting_withdrawals",
    "portfolio_returns",
    "portfolio_sigma",
    "propagate_shock",
    "risk_shares",
    "rolling_sigma",
    "scorecard",
    "serial_correlation",
    "sigma_interval",
    "simulate",
    "state_moments",
    "summary",
    "weighted_sigma",
    "year_outcomes",
]
