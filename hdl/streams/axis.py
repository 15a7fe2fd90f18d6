"""The flat AXI4-Stream ports of a module, and their wiring to an inlet and an outlet."""

from dataclasses import dataclass

from amaranth import Cat, Const, Module, Mux, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from .format import StreamFormat
from .inlet import Inlet
from .outlet import Outlet

STATUS_BITS = 16
"""A decoder's ``m_axis_tuser``."""
REQUEST_BITS = 32
"""``s_axis_tuser``: the code's index in 15:0, the iteration limit in 23:16 and the number of layers in 31:24."""


@dataclass(frozen=True, kw_only=True)
class PortOptions:
    """What both modules of a core have beyond the plain ports."""

    runtime: bool = False
    """``s_axis_tuser`` is there."""
    id_bits: int = 0
    bit_order: str = "lsb"
    """With ``msb``, a stream of bits fills each byte from its top bit down."""

    def members(self, inward: StreamFormat, outward: StreamFormat, *, status: bool) -> dict[str, wiring.Member]:
        user_bits = {"s_user_bits": REQUEST_BITS * self.runtime, "m_user_bits": STATUS_BITS * status}
        return axis_members(inward, outward, id_bits=self.id_bits, **user_bits)


def axis_members(
    inward: StreamFormat, outward: StreamFormat, *, s_user_bits: int = 0, m_user_bits: int = 0, id_bits: int = 0
) -> dict[str, wiring.Member]:
    """``s_axis_tdata`` to ``m_axis_tlast``; ``tuser`` and ``tid`` only where they have a width."""
    members = {}
    for prefix, forward, backward, data_bits, user_bits in (
        ("s_axis", In, Out, inward.tdata_bits, s_user_bits),
        ("m_axis", Out, In, outward.tdata_bits, m_user_bits),
    ):
        members[f"{prefix}_tdata"] = forward(data_bits)
        members[f"{prefix}_tvalid"] = forward(1)
        members[f"{prefix}_tready"] = backward(1)
        members[f"{prefix}_tlast"] = forward(1)
        if user_bits:
            members[f"{prefix}_tuser"] = forward(user_bits)
        if id_bits:
            members[f"{prefix}_tid"] = forward(id_bits)
    return members


def connect_axis(
    m: Module, ports: wiring.Component, inlet: Inlet, outlet: Outlet, options: PortOptions | None = None
) -> None:
    """Wire ``tdata``, ``tvalid``, ``tready``, ``tlast`` and the inlet's ``code``. The caller wires ``side``.

    An index past the last code picks the first.
    """
    options = options or PortOptions()

    def ordered(data: Value, item_bits: int) -> Value:
        if options.bit_order == "lsb" or item_bits > 1:
            return data
        whole = Cat(data, Const(0, -len(data) % 8))
        return Cat(whole[low : low + 8][::-1] for low in range(0, len(whole), 8))

    if options.runtime:
        index = ports.s_axis_tuser[:16]
        m.d.comb += inlet.i.payload.code.eq(Mux(index < len(inlet.plan.programs.tables), index, 0))
    m.d.comb += [
        inlet.i.payload.data.eq(ordered(ports.s_axis_tdata, inlet.item_bits)),
        inlet.i.payload.last.eq(ports.s_axis_tlast),
        inlet.i.valid.eq(ports.s_axis_tvalid),
        ports.s_axis_tready.eq(inlet.i.ready),
        ports.m_axis_tdata.eq(ordered(outlet.o.payload.data, outlet.item_bits)),
        ports.m_axis_tlast.eq(outlet.o.payload.last),
        ports.m_axis_tvalid.eq(outlet.o.valid),
        outlet.o.ready.eq(ports.m_axis_tready),
    ]
