"""Error rates by Monte-Carlo simulation."""

from .counts import Counts, FrameRunner
from .curve import Point, error_rates, measure_point
from .model_runner import Frame, ModelRunner

__all__ = ["Counts", "Frame", "FrameRunner", "ModelRunner", "Point", "error_rates", "measure_point"]
