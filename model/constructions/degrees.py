"""From a degree distribution to the weight of each column."""

import math
from collections.abc import Mapping
from fractions import Fraction

from .conditions import positive, require


def column_weights(shares: Mapping[int, float], columns: int, *, of_edges: bool = False) -> list[int]:
    """Ascending weights in the given shares of the columns, or of the edges; the largest remainders are rounded up."""
    for degree, share in shares.items():
        positive(degree=degree)
        require(math.isfinite(share) and share >= 0, f"the share of degree {degree} must be 0 or more, not {share}")
    exact = {degree: Fraction(str(shares[degree])) / (degree if of_edges else 1) for degree in sorted(shares)}
    total = sum(exact.values())
    require(total > 0, "the degree distribution needs a share above 0")
    exact = {degree: share * columns / total for degree, share in exact.items()}
    counts = {degree: math.floor(count) for degree, count in exact.items()}
    for degree in sorted(exact, key=lambda degree: -(exact[degree] % 1))[: columns - sum(counts.values())]:
        counts[degree] += 1
    return [degree for degree, count in counts.items() for _ in range(count)]
