"""A pipelined rotator or funnel shifter over items of any width."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

from amaranth import Cat, Const, Module, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from .pipeline import LANES_A_COPY, Timeline, choose, named, register, spread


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

    ``select`` comes a clock before ``i``. Latency: ``plan.latency``. Throughput: a word a clock.
    """

    def __init__(self, plan: ShiftPlan, *, item_bits: int, items_in: int, items_out: int) -> None:
        self.plan, self.item_bits, self.cyclic = plan, item_bits, items_in == items_out
        super().__init__(
            {"i": In(item_bits * items_in), "select": In(plan.select_bits), "o": Out(item_bits * items_out)}
        )

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        line, word, low = Timeline(m, "select"), self.i, 0
        bits, share = self.item_bits, LANES_A_COPY * (3 if self.item_bits == 1 else 1)
        for time, shifts in enumerate(self.plan.stages):
            digit = self.select[low : low + len(shifts) - 1]
            low += len(digit)
            line.put(f"second{time}", digit[:1], -1)
            line.put(f"third{time}", digit[1:], -1)
            reach = len(self.o) + self.item_bits * sum(max(stage) for stage in self.plan.stages[time + 1 :])
            if len(shifts) == 3:
                # Two registers, of which the unwanted one is cleared by its reset, let one LUT4 choose among three.
                third = spread(
                    m, platform, line.at(f"third{time}", time - 1), f"third{time}", users=len(word) // bits, share=share
                )
                near = register(m, choose(third, None, word), f"near{time}")
                far = self._shifted(register(m, choose(third, word, None), f"far{time}"), shifts[2], reach)
            else:
                near, far = register(m, word, f"near{time}"), None
            word = self._shifted(near, shifts[0], reach)
            if len(shifts) > 1:
                second = spread(
                    m, platform, line.at(f"second{time}", time), f"second{time}", users=len(word) // bits, share=share
                )
                word = choose(second, self._shifted(near, shifts[1], reach), word)
            word = named(m, word if far is None else word | far, f"stage{time}")
        m.d.comb += self.o.eq(register(m, word[: len(self.o)], "shifted"))
        return m

    def _shifted(self, word: Value, shift: int, reach: int) -> Value:
        cut = shift * self.item_bits
        if self.cyclic:
            return Cat(word[cut % len(word) :], word[: cut % len(word)])
        return Cat(word[cut:], Const(0, cut))[:reach]
