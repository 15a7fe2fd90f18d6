"""The model's speed, as ratios that are measured within one run."""

from .ratios import Ratio, benchmark

__all__ = ["Ratio", "benchmark"]
