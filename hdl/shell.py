"""What every kind of decoder has around it: the AXI4-Stream ports, the framing, and several engines side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from amaranth import Array, Cat, Const, Module, Mux, Signal
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from ..model.decoders.arithmetic import PORT_BITS
from .streams.axis import PortOptions, connect_axis
from .streams.format import StreamFormat, WordLayout
from .streams.inlet import Inlet, inlet_timing
from .streams.outlet import Outlet, outlet_timing
from .streams.plan import StreamTiming
from .streams.sequencer import RESTART_CLOCKS


@dataclass(frozen=True, eq=False, kw_only=True)
class Framing:
    """How each code's frames sit in the words that an engine takes and gives, and in the beats of the ports."""

    in_layouts: Sequence[WordLayout]
    out_layouts: Sequence[WordLayout]
    in_per_beat: int
    out_per_beat: int
    out_item_bits: int = 1
    ports: PortOptions = field(default_factory=PortOptions)
    cores: int = 1

    @property
    def in_word(self) -> data.StructLayout:
        """Port bytes, zero in lanes without an item. ``misframed`` is valid with ``last``, the rest on every word.

        ``iterations`` and ``layers`` are as the user gave them, 0 for the core's own, and have no bits in a plain core.
        """
        request = dict.fromkeys(("iterations", "layers"), 8 * self.ports.runtime)
        return data.StructLayout({"data": PORT_BITS * self.in_layouts[0].lanes, **self._carried, **request})

    @property
    def out_word(self) -> data.StructLayout:
        """``code`` is valid on every word; the status and ``id`` with ``last``."""
        status = {"success": 1, "iterations": 8}
        return data.StructLayout({"data": self.out_item_bits * self.out_layouts[0].lanes, **self._carried, **status})

    @property
    def engine_members(self) -> dict[str, wiring.Member]:
        """An engine's ports: every word of a frame's in layout goes in, and every word of its out layout comes out."""
        return {"i": In(stream.Signature(self.in_word)), "o": Out(stream.Signature(self.out_word))}

    @property
    def _carried(self) -> dict[str, Any]:
        return {"last": 1, "misframed": 1, "code": range(len(self.in_layouts)), "id": self.ports.id_bits}

    def load_clocks(self, index: int) -> int:
        """Clocks that a frame of one code takes to come in, with a few for the change of frame."""
        layout = self.in_layouts[index]
        return self._clocks(_inlet_timing(layout, self.in_per_beat), layout) + 2

    def unload_clocks(self, index: int) -> int:
        layout = self.out_layouts[index]
        return self._clocks(_outlet_timing(layout, self.out_per_beat), layout) + 3

    def _clocks(self, timing: StreamTiming, layout: WordLayout) -> int:
        clocks = timing.cycles_per_frame + RESTART_CLOCKS * (len(self.in_layouts) > 1)
        return clocks + layout.words * (self.cores > 1)

    @property
    def delay(self) -> int:
        """Clocks that the way in and the way out add to a frame's latency, at the most."""
        if len(self.in_layouts) > 1:
            return 2 * _SLOWEST_GEARBOX
        inward, outward = self.in_layouts[0], self.out_layouts[0]
        delays = _inlet_timing(inward, self.in_per_beat).delay + _outlet_timing(outward, self.out_per_beat).delay
        return delays + 2 * (self.cores > 1)


_SLOWEST_GEARBOX = 10


@cache
def _inlet_timing(layout: WordLayout, per_beat: int) -> StreamTiming:
    return inlet_timing([layout], per_beat)


@cache
def _outlet_timing(layout: WordLayout, per_beat: int) -> StreamTiming:
    return outlet_timing([layout], per_beat)


class DecoderShell(wiring.Component):
    """A decoder module. The engines are filled in turn and emptied in turn, so frames keep their order."""

    def __init__(self, framing: Framing, engines: Sequence[wiring.Component]) -> None:
        assert len(engines) == framing.cores
        self.framing, self.engines = framing, engines
        inward = StreamFormat(PORT_BITS, framing.in_per_beat, 1)
        outward = StreamFormat(framing.out_item_bits, framing.out_per_beat, 1)
        super().__init__(framing.ports.members(inward, outward, status=True))

    def elaborate(self, platform: Any) -> Module:
        m, framing, ports = Module(), self.framing, self.framing.ports
        request = Cat(self.s_axis_tuser[16:] if ports.runtime else [], self.s_axis_tid if ports.id_bits else [])
        answer = Cat(self.m_axis_tuser, self.m_axis_tid if ports.id_bits else [])
        m.submodules.inlet = inlet = Inlet(PORT_BITS, framing.in_layouts, framing.in_per_beat, len(request))
        m.submodules.outlet = outlet = Outlet(
            framing.out_item_bits, framing.out_layouts, framing.out_per_beat, len(answer)
        )
        connect_axis(m, self, inlet, outlet, ports)
        m.d.comb += [inlet.i.payload.side.eq(request), answer.eq(outlet.o.payload.side)]

        for number, engine in enumerate(self.engines):
            m.submodules[f"engine_{number}" if framing.cores > 1 else "engine"] = engine
        words, results = (self.engines[0].i, self.engines[0].o) if framing.cores == 1 else self._in_turn(m)
        word, result = words.payload, results.payload
        m.d.comb += [word[name].eq(inlet.o.payload[name]) for name in ("data", "last", "misframed", "code")]
        m.d.comb += [
            Cat(word.iterations, word.layers, word.id).eq(inlet.o.payload.side),
            words.valid.eq(inlet.o.valid),
            inlet.o.ready.eq(words.ready),
            outlet.i.payload.data.eq(result.data),
            outlet.i.payload.code.eq(result.code),
            outlet.i.payload.side.eq(Cat(result.success, result.misframed, Const(0, 6), result.iterations, result.id)),
            outlet.i.valid.eq(results.valid),
            results.ready.eq(outlet.i.ready),
        ]
        return m

    def _in_turn(self, m: Module) -> tuple[Any, Any]:
        """One stream to all engines and one from them. The engines lie far apart, so each link has a register."""
        words, results = (stream.Signature(layout).create() for layout in (self.framing.in_word, self.framing.out_word))
        filling, emptying = (
            _turn(m, link, len(self.engines), name) for link, name in ((words, "filling"), (results, "emptying"))
        )
        free, held = [], []
        for number, engine in enumerate(self.engines):
            free.append(_relay(m, words.payload, words.valid & (filling == number), engine.i))
            held.append(stream.Signature(self.framing.out_word).create(path=(f"held_{number}",)))
            m.d.comb += engine.o.ready.eq(_relay(m, engine.o.payload, engine.o.valid, held[-1]))
            m.d.comb += held[-1].ready.eq(results.ready & (emptying == number))
        m.d.comb += [
            words.ready.eq(Array(free)[filling]),
            results.valid.eq(Array(link.valid for link in held)[emptying]),
            results.payload.eq(Array(link.payload.as_value() for link in held)[emptying]),
        ]
        return words, results


def _turn(m: Module, link: Any, count: int, name: str) -> Signal:
    turn = Signal(range(count), name=name)
    with m.If(link.valid & link.ready & link.payload.last):
        m.d.sync += turn.eq(Mux(turn == count - 1, 0, turn + 1))
    return turn


def _relay(m: Module, payload: Any, valid: Any, sink: Any) -> Any:
    """A register that passes a word every other clock, with no logic for each bit. Returns its ``ready``."""
    held = Signal(payload.shape(), reset_less=True, name="relayed")
    with m.If(~sink.valid):
        m.d.sync += held.eq(payload)
    m.d.sync += sink.valid.eq(Mux(sink.valid, ~sink.ready, valid))
    m.d.comb += sink.payload.eq(held)
    return ~sink.valid
