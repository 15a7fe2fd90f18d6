"""Progressive edge growth on the associated graph."""

import numpy as np

from ...constructions.conditions import require
from ...constructions.stream import Stream
from ..graphs.graph import UNREACHED, Graph, distances
from .assembly import Attempt, best_attempt, check_edges


def peg_graph(m: int, d: int, kind: str, stream: Stream) -> Graph:
    """``kind`` is ``regular``, ``bipartite``, or ``irregular``, where d is only the mean degree."""
    require(m >= 2 and 3 <= d <= 64, f"m must be at least 2 and d must be 3 to 64, not {m} and {d}")
    require(m * d % 2 == 0, f"there would be m d / 2 columns, so m or d must be even, not {m} and {d}")
    require(kind != "bipartite" or m % 2 == 0, f"a bipartite graph needs an even m, not {m}")
    check_edges(m * d // 2)
    return best_attempt(lambda: _grow(m, d, kind, stream), work=m * m * d // 2)


def _grow(m: int, d: int, kind: str, stream: Stream) -> Attempt | None:
    """Join a vertex of least degree to the farthest that may take an edge. None if the last edges find no place."""
    neighbours: list[list[int]] = [[] for _ in range(m)]
    degrees, upper = np.zeros(m, np.int64), np.arange(m) >= m // 2
    ends: list[tuple[int, int]] = []
    closed = []

    def join(a: int, b: int) -> None:
        neighbours[a].append(b)
        neighbours[b].append(a)
        degrees[[a, b]] += 1
        ends.append((a, b))

    if d % 2 and kind == "regular":  # The 1-factor that an odd degree needs.
        for vertex in range(m // 2):
            join(vertex, vertex + m // 2)
    while len(ends) < m * d // 2:
        start = stream.least(degrees)
        allowed = (degrees < d) | (kind == "irregular")
        allowed &= upper != upper[start] if kind == "bipartite" else np.arange(m) != start
        if not allowed.any():
            return None
        away = distances(neighbours, start)
        farthest = away[allowed].max()
        join(start, stream.least(np.where(allowed & (away == farthest), degrees, UNREACHED)))
        closed.append(int(farthest) + 1)
    return Attempt(Graph(m, np.array(ends)), closed)
