"""The flat AXI4-Stream ports of a module, and their wiring to an inlet and an outlet."""

from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from .format import StreamFormat
from .inlet import Inlet
from .outlet import Outlet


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


def connect_axis(m: Module, ports: wiring.Component, inlet: Inlet, outlet: Outlet) -> None:
    """Wire ``tdata``, ``tvalid``, ``tready`` and ``tlast``. The caller wires ``code`` and ``side``."""
    m.d.comb += [
        inlet.i.payload.data.eq(ports.s_axis_tdata),
        inlet.i.payload.last.eq(ports.s_axis_tlast),
        inlet.i.valid.eq(ports.s_axis_tvalid),
        ports.s_axis_tready.eq(inlet.i.ready),
        ports.m_axis_tdata.eq(outlet.o.payload.data),
        ports.m_axis_tlast.eq(outlet.o.payload.last),
        ports.m_axis_tvalid.eq(outlet.o.valid),
        outlet.o.ready.eq(ports.m_axis_tready),
    ]
