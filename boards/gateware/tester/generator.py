"""Random words."""

from amaranth import Module, Signal
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from ....model.tester.xoroshiro import ROTATE_FIRST, ROTATE_SECOND, SHIFT, WORD_BITS

SEEDING = data.StructLayout({"clear": 1, "step": 1, "run": 1})
"""To start at any place: ``clear``, then a ``step`` with each ``seed_bit``, then ``run`` for as long as it lasts."""


class Generator(wiring.Component):
    """The low ``bits`` of xoroshiro128+, a word a clock. Twin: ``model.tester.source.random_words``."""

    def __init__(self, bits: int = WORD_BITS) -> None:
        super().__init__({"seeding": In(SEEDING), "seed_bit": In(1), "o": Out(stream.Signature(bits))})

    def elaborate(self, platform: object) -> Module:
        m, seeding = Module(), self.seeding
        first, second = (Signal(WORD_BITS, name=name, reset_less=True) for name in ("first", "second"))
        word, mixed = Signal(len(self.o.payload), reset_less=True), Signal(WORD_BITS)
        m.d.comb += [mixed.eq(first ^ second), self.o.payload.eq(word)]
        m.d.sync += self.o.valid.eq(seeding.run)
        with m.If(seeding.step | seeding.run & (~self.o.valid | self.o.ready)):
            m.d.sync += [
                word.eq(first + second),
                first.eq(first.rotate_left(ROTATE_FIRST) ^ mixed ^ mixed << SHIFT ^ (self.seed_bit & seeding.step)),
                second.eq(mixed.rotate_left(ROTATE_SECOND)),
            ]
        with m.If(seeding.clear):
            m.d.sync += [first.eq(0), second.eq(0)]
        return m
