"""From a module's words to the beats of an output port."""

from collections.abc import Sequence

from amaranth import Const, Module, Signal

from .format import WordLayout
from .gearbox import Gearbox
from .plan import GearboxPlan, StreamTiming


class Outlet(Gearbox):
    """Exactly the words of ``layouts[code]`` in, beats out. Lanes that hold no item are ignored; padding is zero.

    ``i.payload``: ``data``, ``code`` (read with the first word) and ``side`` (read with the last).
    ``o.payload``: ``data``, ``last`` (``tlast``) and ``side`` (valid on the last beat).
    Latency and throughput: ``timing``.
    """

    def __init__(self, item_bits: int, layouts: Sequence[WordLayout], per_beat: int, side_bits: int = 0) -> None:
        super().__init__(
            outlet_plan(layouts, per_beat),
            item_bits,
            i_fields={"code": range(len(layouts)), "side": side_bits},
            o_fields={"last": 1, "side": side_bits},
        )
        self.closing = Signal()
        """A frame's last word is taken in this clock."""

    def elaborate(self, platform: object) -> Module:
        m = Module()
        step, go = self._build(m, dry=Const(0))
        side = self._held(m, self.i.payload.side, when=step.take, name="side")
        m.d.comb += [self.o.payload.side.eq(side), self.closing.eq(go & step.closing)]
        return m


def outlet_timing(layouts: Sequence[WordLayout], per_beat: int) -> StreamTiming:
    """The timing of an ``Outlet``, without building one."""
    return outlet_plan(layouts, per_beat).timing


def outlet_plan(layouts: Sequence[WordLayout], per_beat: int) -> GearboxPlan:
    return GearboxPlan(layouts, [layout.beats(per_beat) for layout in layouts])
