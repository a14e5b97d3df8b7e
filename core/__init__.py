"""The maths of Sigma Lab: no files, network, clock or global random state.

Returns are simple returns as fractions, oldest first; missing is NaN. The names in `__all__` are the lasting
interface.
"""

from .estimation.younger import extend_history
from .forecast import forecast_sigma, scorecard
from .forecast.value_at_risk import backtest_value_at_risk, forecast_value_at_risk
from .portfolio.optimise import Frontier, efficient_frontier
from .portfolio.rebalancing import portfolio_returns
from .portfolio.risk import portfolio_sigma, risk_shares
from .simulation.futures import Simulation, simulate
from .simulation.start_years import lasting_withdrawals
from .simulation.timeline import CashFlow
from .statistics.figures import summary, weighted_sigma
from .statistics.interval import compare_sigmas, serial_correlation, sigma_interval
from .statistics.market_line import capm
from .statistics.rolling import ewma_sigma, rolling_sigma
from .stress.one_year import year_outcomes
from .stress.shocks import propagate_shock
from .teaching.homework import state_moments

__all__ = [
    "CashFlow",
    "Frontier",
    "Simulation",
    "backtest_value_at_risk",
    "capm",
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
