"""The facts about a code that `info` prints."""

from typing import Any

import numpy as np

from .arrays import Integers
from .code import Code


def describe_code(code: Code) -> dict[str, Any]:
    """Sizes, structure and degrees as plain data. A degree profile maps each weight to how often it occurs."""
    return {
        "name": code.name,
        "n": code.n,
        "k": code.k,
        "m": code.m,
        "rank": code.rank,
        "ones": code.ones,
        "transmitted": code.transmitted,
        "punctured": len(code.transmission.punctured),
        "shortened": len(code.transmission.shortened),
        "rate": code.rate,
        "field": code.field,
        "circulant": code.circulant,
        "circulants": code.ones // code.circulant,
        "column_degrees": _profile(np.bincount(code.h.indices, minlength=code.n)),
        "row_degrees": _profile(np.diff(code.h.indptr)),
        "message_positions": code.message_positions.tolist(),
    }


def _profile(degrees: Integers) -> dict[int, int]:
    return {degree: count for degree, count in enumerate(np.bincount(degrees).tolist()) if count}
