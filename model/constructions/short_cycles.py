"""The measure by which searches rank matrices."""

from ..code import Code
from ..matrix import MAX_SIDE


def cycle_cost(code: Code) -> tuple[int, int, int]:
    """Less is better: a larger girth first, then fewer cycles of that length, then fewer of the next."""
    from ..analysis.cycles import count_cycles, girth

    shortest = girth(code.h, code.circulant)
    if shortest is None:
        return -2 * MAX_SIDE - 2, 0, 0
    counts = count_cycles(code.h, shortest + 2, code.circulant)
    return -shortest, counts[shortest], counts[shortest + 2]
