"""The SRAA encoder module: an inlet, the control of the units, a small FIFO and an outlet."""

from functools import cached_property

from amaranth import Module, Signal
from amaranth.lib import fifo, wiring

from ...model.encoders.sraa import Sraa
from ..streams.axis import axis_members, connect_axis
from ..streams.format import StreamFormat, WordLayout
from ..streams.inlet import Inlet, inlet_timing
from ..streams.outlet import Outlet, outlet_timing
from ..streams.sequencer import Programs, Sequencer
from .sraa_units import SraaUnits, control_fields, feedback_gap, units_latency

FIFO_LATENCY = 2


class SraaPlan:
    """The control table, word layouts and clock counts of an ``SraaEncoder``."""

    def __init__(self, sraa: Sraa, *, in_per_beat: int, out_per_beat: int) -> None:
        self.sraa, self.in_per_beat, self.out_per_beat = sraa, in_per_beat, out_per_beat
        self.message = WordLayout(sraa.message_mask)
        self.sent = WordLayout(sraa.sent_mask, sraa.code.transmission.padding)
        steps = [1, *(segment.steps for segment in sraa.segments)]
        rows = [
            # Clearing waits for the frame to arrive, so that nothing goes out before it.
            {**row, "wait": row["take"] or row["clear"], "slow": row["feedback"] > 0, "repeats": count > 1}
            | {"penultimate": max(count - 2, 0)}
            for row, count in zip(control_fields(sraa), steps, strict=True)
        ]
        self.programs = Programs([{name: [row[name] for row in rows] for name in rows[0]}])
        clocks = sum(count * (1 + row["slow"] * feedback_gap(sraa)) for row, count in zip(rows, steps, strict=True))
        self._clocks = clocks + self.programs.cycles - len(rows)

    @cached_property
    def timing(self) -> tuple[int, int]:
        """Clocks a frame, and latency. Both count as a stall each clock in which a gearbox moves no word."""
        inward = inlet_timing([self.message], self.in_per_beat)
        outward = outlet_timing([self.sent], self.out_per_beat)
        idle = inward.cycles_per_frame - self.message.words + outward.cycles_per_frame - self.sent.words
        cycles = self._clocks + idle
        return cycles, cycles + inward.delay + units_latency(self.sraa) + FIFO_LATENCY + outward.delay


class SraaEncoder(wiring.Component):
    """Message bits in, transmitted bits out, on flat AXI4-Stream ports. The twin of ``model.encoders.sraa.Sraa``.

    Latency and throughput: ``plan.timing``. A step is issued only while the FIFO has room for all that are under way,
    so back-pressure never has to reach the thousands of flip-flops in the units.
    """

    def __init__(self, plan: SraaPlan) -> None:
        self.plan = plan
        inward = StreamFormat(1, plan.in_per_beat, plan.message.items)
        super().__init__(axis_members(inward, StreamFormat(1, plan.out_per_beat, plan.sent.items)))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        plan, sraa = self.plan, self.plan.sraa
        m.submodules.inlet = inlet = Inlet(1, [plan.message], plan.in_per_beat)
        m.submodules.outlet = outlet = Outlet(1, [plan.sent], plan.out_per_beat)
        m.submodules.sequencer = sequencer = Sequencer(plan.programs)
        m.submodules.units = units = SraaUnits(sraa, sequencer.step.shape())
        connect_axis(m, self, inlet, outlet)

        # Half of the FIFO catches the steps under way; the other half feeds the outlet while the pipeline refills.
        half = 1 << (units_latency(sraa) + 1).bit_length()
        m.submodules.fifo = queue = fifo.SyncFIFOBuffered(width=sraa.lanes, depth=2 * half + 1)
        room = Signal()
        m.d.sync += room.eq(queue.level <= half)
        m.d.comb += [
            queue.w_en.eq(units.o_valid),
            queue.w_data.eq(units.o_word),
            outlet.i.valid.eq(queue.r_rdy),
            outlet.i.payload.data.eq(queue.r_data),
            queue.r_en.eq(outlet.i.ready),
        ]

        step, go, allowed = sequencer.step, Signal(), Signal()
        recent = Signal(feedback_gap(sraa))  # ``go`` in the last few clocks.
        count = Signal.like(step.penultimate, name="count")
        reached = Signal()  # The segment's last step is next.
        m.d.comb += [
            allowed.eq(room & ~(step.slow & recent.any())),
            go.eq(allowed & (inlet.o.valid | ~step.wait)),
            inlet.o.ready.eq(allowed & step.take),
            sequencer.start.eq(inlet.o.valid),
            sequencer.advance.eq(go & (reached | ~step.repeats)),
            units.go.eq(go),
            units.step.eq(step),
            units.word.eq(inlet.o.payload.data),
        ]
        m.d.sync += recent.eq(recent << 1 | go)
        with m.If(sequencer.advance):
            m.d.sync += [count.eq(0), reached.eq(0)]
        with m.Elif(go):
            m.d.sync += [count.eq(count + 1), reached.eq(count == step.penultimate)]
        return m
