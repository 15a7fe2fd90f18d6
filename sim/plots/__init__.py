"""Plots of error-rate curves."""

from .figure import plot_curves

__all__ = ["plot_curves"]
