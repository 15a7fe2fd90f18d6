"""The facts about a nonbinary code that `info` prints."""

from collections import Counter
from typing import TYPE_CHECKING, Any

from .matrix import SymbolMatrix

if TYPE_CHECKING:
    from ..code import Code


def describe_symbols(symbols: SymbolMatrix, code: "Code") -> dict[str, Any]:
    p = symbols.field.p
    return {
        "n": symbols.n,
        "k": code.k // p,
        "m": symbols.m,
        "rank": code.rank // p,
        "ones": len(symbols.values),
        "field": symbols.q,
        "polynomial": symbols.field.polynomial_text,
        "n_bits": code.n,
        "k_bits": code.k,
        "circulant": 1,
        "circulants": len(symbols.values),
        "column_degrees": dict(sorted(Counter(symbols.column_weights.tolist()).items())),
        "row_degrees": dict(sorted(Counter(symbols.row_weights.tolist()).items())),
    }


def describe_cycles(symbols: SymbolMatrix, length: int) -> dict[str, Any]:
    return {}
