"""Trees of one operation over many values."""

from collections.abc import Sequence

from amaranth import Cat, Module, Value

from .pipeline import register

PARITY_BITS = 16
"""A stage of ``parity`` is two levels of LUTs."""


def xor_tree(terms: Sequence[Value]) -> Value:
    """The XOR of whole words, balanced and without registers."""
    half = len(terms) // 2
    return xor_tree(terms[:half]) ^ xor_tree(terms[half:]) if half else terms[0]


def stages_for(count: int, ways: int) -> int:
    """The levels of a tree that brings ``count`` values to one, ``ways`` at a time."""
    return 0 if count <= 1 else 1 + stages_for(-(-count // ways), ways)


def parity(m: Module, bits: Value, stages: int, name: str) -> Value:
    """The XOR of all bits, ``stages`` clocks later. That must be at least ``stages_for(len(bits), PARITY_BITS)``."""
    for stage in range(stages):
        groups = range(0, max(len(bits), 1), PARITY_BITS)
        bits = register(m, Cat(bits[low : low + PARITY_BITS].xor() for low in groups), f"{name}_{stage}")
    return bits
