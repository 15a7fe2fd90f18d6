"""Textbook elimination, the reference for the sparse one, and random matrices to try both on."""

import numpy as np
from hypothesis import strategies as st


def plain_pivots(h):
    """Gaussian elimination on a dense array, last column first."""
    rows, pivots = np.array(h, dtype=np.uint8), []
    for column in reversed(range(rows.shape[1])):
        hits = np.flatnonzero(rows[:, column])
        if len(hits):
            rows[hits] ^= rows[hits[0]].copy()
            pivots.append(column)
    return pivots[::-1]


@st.composite
def matrices(draw):
    """Wide and tall, from nearly empty to dense, never all zero."""
    m, n = draw(st.integers(1, 40)), draw(st.integers(1, 70))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    h = (rng.random((m, n)) < draw(st.sampled_from([1, 2, 3, 5, m / 2])) / m).astype(np.uint8)
    h[rng.integers(m), rng.integers(n)] = 1
    return h


def three_ones_a_column(m, n, seed):
    rng = np.random.default_rng(seed)
    h = np.zeros((m, n), np.uint8)
    for column in range(n):
        h[rng.choice(m, 3, replace=False), column] = 1
    return h
