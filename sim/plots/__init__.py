"""Plots of error-rate curves."""

from .exit_chart import plot_exit_chart
from .figure import plot_curves

__all__ = ["plot_curves", "plot_exit_chart"]
