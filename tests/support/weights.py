"""The weights of a code's columns and rows, as {weight: how many}."""

from collections import Counter

import numpy as np


def column_profile(code):
    return dict(Counter(np.bincount(code.h.indices, minlength=code.n).tolist()))


def row_profile(code):
    return dict(Counter(np.diff(code.h.indptr).tolist()))


def word_at(support, n):
    return np.isin(np.arange(n), support).astype(np.uint8)
