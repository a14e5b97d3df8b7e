"""A mix: covariance and risk, rebalancing, backtests, optimising, a limit on risk, and trades."""
