"""The decoder's top level: the parts, wired between the two AXI4-Stream ports."""

from typing import Any

from amaranth import Cat, Const, Module
from amaranth.lib import data, wiring

from ...model.decoders.arithmetic import PORT_BITS
from ..ram import register_file
from ..streams.axis import axis_members, connect_axis
from ..streams.format import StreamFormat
from ..streams.inlet import Inlet
from ..streams.outlet import Outlet
from .checker import Checker
from .datapath import Datapath
from .ends import Loader, Unloader
from .plan import DecoderPlan
from .planner import Planner

STATUS_BITS = 16


class LayeredDecoder(wiring.Component):
    """Twin: ``model.decoders.plain_fixed.decode_frame``. Latency and throughput: ``DecoderPlan``."""

    def __init__(self, plan: DecoderPlan) -> None:
        self.plan = plan
        inward, outward = StreamFormat(PORT_BITS, plan.in_per_beat, 1), StreamFormat(1, plan.out_per_beat, 1)
        super().__init__(axis_members(inward, outward, m_user_bits=STATUS_BITS))

    def elaborate(self, platform: Any) -> Module:
        m, plan = Module(), self.plan
        facts = data.StructLayout({"misframed": 1, "code": range(len(plan.schedule.codes))})
        m.submodules.inlet = inlet = Inlet(PORT_BITS, plan.in_layouts, plan.in_per_beat)
        m.submodules.loader = loader = Loader(plan, inlet.o.payload.shape())
        m.submodules.planner = planner = Planner(plan)
        m.submodules.datapath = datapath = Datapath(plan)
        m.submodules.checker = checker = Checker(plan)
        m.submodules.unloader = unloader = Unloader(plan, facts)
        m.submodules.outlet = outlet = Outlet(1, plan.out_layouts, plan.out_per_beat, STATUS_BITS)
        connect_axis(m, self, inlet, outlet)
        wiring.connect(m, inlet.o, loader.i)
        for source, sink, names in (
            (loader, planner, ("loaded",)),
            (planner, datapath, ("valid", "row", "job")),
            (planner, checker, ("check", "check_due", "stale")),
            (datapath, checker, ("snapshot", "snapshot_done")),
            (checker, planner, ("verdict", "released", "solved")),
            (checker, unloader, ("result", "result_word", "result_valid", "solved")),
            (unloader, loader, ("sent",)),
        ):
            m.d.comb += [getattr(sink, name).eq(getattr(source, name)) for name in names]
        m.d.comb += [datapath.input.eq(loader.o), unloader.result_frame.eq(checker.verdict.frame)]

        # What came with a frame waits at its place in the ring. Its last word writes last.
        word = inlet.o.payload

        def remembered(name: str, value: Any, frame: Any) -> Any:
            write = loader.received[:-1], value, loader.i.ready
            return register_file(m, name, depth=plan.ring, write=write, read=frame[:-1])

        m.d.comb += [
            planner.code.eq(remembered("requests", word.code, planner.started)),
            unloader.facts.eq(remembered("facts", Cat(word.misframed, word.code), unloader.sent)),
        ]

        result, known = unloader.o.payload.result, unloader.o.payload.facts
        m.d.comb += [
            outlet.i.valid.eq(unloader.o.valid),
            unloader.o.ready.eq(outlet.i.ready),
            outlet.i.payload.data.eq(result.bits),
            outlet.i.payload.code.eq(known.code),
            outlet.i.payload.side.eq(Cat(result.success, known.misframed, Const(0, 6), result.iterations)),
            self.m_axis_tuser.eq(outlet.o.payload.side),
        ]
        return m
