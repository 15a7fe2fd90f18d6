"""A pipelined shifter that offers only the distances that are used."""

from collections.abc import Iterable

import numpy as np
from amaranth import Cat, Const, Module, Mux, Signal, Value

SELECT_BITS = 2
"""Each stage is a multiplexer of up to four inputs."""


def delayed(m: Module, value: Value, clocks: int, name: str, *, enable: Value = 1, reset: bool = False) -> Value:
    """``value`` after a chain of registers."""
    for number in range(clocks):
        register = Signal(len(value), reset_less=not reset, name=f"{name}_{number}")
        with m.If(enable):
            m.d.sync += register.eq(value)
        value = register
    return value


class Shifter:
    """Picks ``lanes`` items out of a vector, from any of ``offsets``. Items outside the vector are zero.

    The last stage is not registered, so the result comes ``latency`` clocks after the vector and its select.
    """

    def __init__(self, offsets: Iterable[int], lanes: int) -> None:
        ordered = sorted(set(offsets))
        self._lanes, self._least = lanes, ordered[0]
        distances = [offset - self._least for offset in ordered]
        ways = 1 << SELECT_BITS
        if len(ordered) <= ways:
            counts, self._stages = list(range(len(ordered))), [distances]
        else:
            unit = int(np.gcd.reduce(distances))
            counts = [distance // unit for distance in distances]
            self._stages = [
                [(digit << low) * unit for digit in range(max(count >> low & ways - 1 for count in counts) + 1)]
                for low in reversed(range(0, counts[-1].bit_length(), SELECT_BITS))
            ]
        self.selects = dict(zip(ordered, counts, strict=True))
        """The select value for each offset."""
        self.latency = len(self._stages) - 1

    def build(self, m: Module, vector: Value, select: Value, *, item_bits: int = 1, enable: Value = 1) -> Value:
        width = (self._lanes + sum(max(choices) for choices in self._stages)) * item_bits
        below, above = max(0, -self._least) * item_bits, max(0, self._least) * item_bits
        bits = Cat(Const(0, below), vector[above:], Const(0, width))[:width]
        select = Cat(select, Const(0, max(0, max(self.selects.values()).bit_length() - len(select))))
        for number, choices in enumerate(self._stages):
            later = self.latency - number
            digit = delayed(m, select[later * SELECT_BITS :][:SELECT_BITS], number, f"select_{number}", enable=enable)
            width -= max(choices) * item_bits
            options = [bits[distance * item_bits :][:width] for distance in choices]
            for bit in digit:
                pairs = [options[first : first + 2] for first in range(0, len(options), 2)]
                options = [Mux(bit, pair[1], pair[0]) if pair[1:] else pair[0] for pair in pairs]
            chosen = Signal(width, name=f"shifted_{number}")
            m.d.comb += chosen.eq(options[0])
            bits = delayed(m, chosen, min(later, 1), f"stage_{number}", enable=enable)
        return bits
