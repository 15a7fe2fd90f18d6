"""A pipelined rotator or funnel shifter over items of any width."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

from amaranth import Cat, Module, Mux, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from .pipeline import Timeline, register


@dataclass(frozen=True)
class ShiftPlan:
    """The shifts that each stage can make: two or three, since either costs one LUT4 a bit."""

    stages: tuple[tuple[int, ...], ...]

    @classmethod
    def below(cls, count: int) -> "ShiftPlan":
        """The fewest stages for every shift below ``count``, the longest shifts first."""
        radices: list[int] = []
        while 3 ** len(radices) < count:
            radices.append(2)
        for stage in range(len(radices)):
            radices[stage] += prod(radices) < count
        steps = [prod(radices[:stage]) for stage in range(len(radices))]
        stages = [tuple(range(0, radix * step, step)) for radix, step in zip(radices, steps, strict=True)]
        return cls(tuple(reversed(stages)))

    @classmethod
    def among(cls, shifts: Collection[int]) -> "ShiftPlan":
        return cls((tuple(sorted(shifts)),)) if len(shifts) <= 3 else cls.below(max(shifts) + 1)

    @property
    def latency(self) -> int:
        return len(self.stages) + 1

    @property
    def select_bits(self) -> int:
        return sum(len(stage) - 1 for stage in self.stages)

    def selects(self) -> dict[int, int]:
        """The value of ``select`` for each shift: a binary digit for each stage, the first stage lowest."""
        table = {}
        for digits in product(*(range(len(stage)) for stage in self.stages)):
            select = 0
            for stage, digit in zip(reversed(self.stages), reversed(digits), strict=True):
                select = select << (len(stage) - 1) | digit
            table[sum(stage[digit] for stage, digit in zip(self.stages, digits, strict=True))] = select
        return table


class Shifter(wiring.Component):
    """Item j of ``o`` is item j + shift of ``i``: counted round if they have as many items, else ``i`` is the longer.

    ``select`` comes with ``i``. Latency: ``plan.latency``. Throughput: a word a clock.
    """

    def __init__(self, plan: ShiftPlan, *, item_bits: int, items_in: int, items_out: int) -> None:
        self.plan, self.item_bits, self.cyclic = plan, item_bits, items_in == items_out
        super().__init__(
            {"i": In(item_bits * items_in), "select": In(plan.select_bits), "o": Out(item_bits * items_out)}
        )

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        line, word, low = Timeline(m, "select"), self.i, 0
        for time, shifts in enumerate(self.plan.stages):
            digit = self.select[low : low + len(shifts) - 1]
            low += len(digit)
            line.put(f"second{time}", digit[:1], 0)
            line.put(f"third{time}", digit[1:], 0)
            reach = len(self.o) + self.item_bits * sum(max(stage) for stage in self.plan.stages[time + 1 :])
            if len(shifts) == 3:
                # Two registers, of which the unwanted one is cleared by its reset, let one LUT4 choose among three.
                third = line.at(f"third{time}", time)
                near = register(m, Mux(third, 0, word), f"near{time}")
                far = self._shifted(register(m, Mux(third, word, 0), f"far{time}"), shifts[2], reach)
            else:
                near, far = register(m, word, f"near{time}"), None
            word = self._shifted(near, shifts[0], reach)
            if len(shifts) > 1:
                word = Mux(line.at(f"second{time}", time + 1), self._shifted(near, shifts[1], reach), word)
            if far is not None:
                word = word | far
        m.d.comb += self.o.eq(register(m, word[: len(self.o)], "shifted"))
        return m

    def _shifted(self, word: Value, shift: int, reach: int) -> Value:
        cut = shift * self.item_bits
        return Cat(word[cut % len(word) :], word[: cut % len(word)]) if self.cyclic else word[cut : cut + reach]
