"""How many dB one curve lies to the right of another."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from ..montecarlo import Point

FEWEST_ERRORS = 10
"""A point with fewer says too little about where a curve lies."""


def _usable(points: Sequence[Point]) -> list[Point]:
    return sorted((point for point in points if point.frame_errors >= FEWEST_ERRORS), key=lambda point: point.ebn0_db)


def ebn0_at(points: Sequence[Point], fer: float) -> float | None:
    """Where the curve first falls to this frame error rate, with straight lines on a logarithmic plot."""
    for high, low in pairwise(_usable(points)):
        if high.fer >= fer >= low.fer != high.fer:
            return high.ebn0_db + (low.ebn0_db - high.ebn0_db) * math.log(high.fer / fer) / math.log(high.fer / low.fer)
    return None


def losses(curves: Mapping[str, Sequence[Point]], reference: str) -> dict[float, dict[str, float | None]]:
    """For falling frame error rates, each curve's loss; ``None`` where a curve does not reach that rate.

    The rates are the powers of ten that the model and the reference both cross, or else the lowest one they share.
    """
    pair = curves[reference], curves["model"]

    def shared(rates: list[float]) -> list[float]:
        return [rate for rate in rates if all(ebn0_at(points, rate) is not None for points in pair)]

    measured = sorted((point.fer for points in pair for point in _usable(points)), reverse=True)
    found: dict[float, dict[str, float | None]] = {}
    for rate in shared([float(f"1e-{power}") for power in range(1, 19)]) or shared(measured)[-1:]:
        needed = {name: ebn0_at(points, rate) for name, points in curves.items()}
        least = needed[reference] or 0.0
        found[rate] = {name: None if level is None else level - least for name, level in needed.items()}
    return found
