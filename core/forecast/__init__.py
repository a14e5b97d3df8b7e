"""What comes next: forecasts of σ and of value at risk, each with a check on how it has done."""

from .sigma import Forecast, Scorecard, forecast, forecast_sigma, scorecard

__all__ = ["Forecast", "Scorecard", "forecast", "forecast_sigma", "scorecard"]
