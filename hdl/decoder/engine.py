"""The parts of the layered decoder, wired together. ``DecoderShell`` puts the ports around it."""

from typing import Any

from amaranth import Cat, Module, Value
from amaranth.lib import data, wiring

from ..ram import register_file
from .checker import Checker
from .datapath import Datapath
from .ends import Loader, Unloader
from .plan import DecoderPlan
from .planner import Planner


class LayeredEngine(wiring.Component):
    """Twin: ``model.decoders.plain_fixed.decode_frame``. Latency and throughput: ``DecoderPlan``."""

    def __init__(self, plan: DecoderPlan) -> None:
        self.plan = plan
        super().__init__(plan.framing.engine_members)

    def elaborate(self, platform: Any) -> Module:
        m, plan, word = Module(), self.plan, self.i.payload
        facts = data.StructLayout({name: word[name].shape() for name in ("misframed", "code", "id")})
        m.submodules.loader = loader = Loader(plan)
        m.submodules.planner = planner = Planner(plan)
        m.submodules.datapath = datapath = Datapath(plan)
        m.submodules.checker = checker = Checker(plan)
        m.submodules.unloader = unloader = Unloader(plan, facts)
        wiring.connect(m, wiring.flipped(self.i), loader.i)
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
        def remembered(name: str, value: Value, frame: Value) -> Value:
            write = loader.received[:-1], value, loader.i.ready
            return register_file(m, name, depth=plan.ring, write=write, read=frame[:-1])

        m.d.comb += [
            planner.code.eq(remembered("requests", word.code, planner.started)),
            unloader.facts.eq(remembered("facts", Cat(word[name] for name in facts.members), unloader.sent)),
        ]

        out, found = self.o.payload, unloader.o.payload
        m.d.comb += [out[name].eq(found.facts[name]) for name in facts.members]
        m.d.comb += [out[name].eq(found.result[name]) for name in ("data", "success", "iterations")]
        m.d.comb += [out.last.eq(found.last), self.o.valid.eq(unloader.o.valid), unloader.o.ready.eq(self.o.ready)]
        return m
