"""The data sheet: all that an integrator needs, for this core's own figures."""

import re
from collections.abc import Sequence
from math import ceil

from ..hdl.streams.format import StreamFormat
from ..model.code import Code
from .spec import PRIMITIVES, CoreSpec

DATASHEET = "datasheet.md"
_MEANINGS = {
    "s_axis_tdata": "{takes}",
    "s_axis_tvalid": "a beat is offered",
    "s_axis_tready": "a beat is taken when this and `s_axis_tvalid` are high",
    "s_axis_tlast": "the frame's last beat",
    "m_axis_tdata": "{gives}",
    "m_axis_tvalid": "a beat is offered, and holds still until it is taken",
    "m_axis_tready": "a beat is taken when this and `m_axis_tvalid` are high",
    "m_axis_tlast": "the frame's last beat",
    "m_axis_tuser": "on the last beat: bit 0 success, bit 1 `s_axis_tlast` was misplaced, bits 15:8 iterations used",
    "s_axis_tuser": "on the first beat: bits 15:0 the code's index",
    "s_axis_tid": "on the first beat: the frame's ID",
    "m_axis_tid": "on the last beat: the frame's ID",
}
_PAYLOADS = {
    "decoder": {"takes": "LLRs, a signed byte each", "gives": "message bits"},
    "encoder": {"takes": "message bits", "gives": "transmitted bits"},
}


def datasheet(spec: CoreSpec) -> str:
    sections = [_overview(spec)]
    for role in spec.modules:
        sections += [f"## `{spec.name}_{role}`", _ports(spec, role), _formats(spec, role)]
        sections += [_llrs(spec)] if role == "decoder" else []
        sections += [_timing(spec, role), _instantiation(spec, role)]
    return "\n\n".join(sections) + "\n"


def fifo_depth(spec: CoreSpec, role: str) -> int:
    """Beats that a source needs before the module, if it cannot pause and starts a frame each ``steady_period``."""
    beats = max(spec.formats(role, code)[0].beats for code in spec.codes)
    if role != "decoder" or spec.decoder is None:
        return beats
    # One frame arrives while each slot decodes one, and the rest are being checked and sent.
    finishing = ceil(spec.decoder.latency_cycles / spec.decoder.worst_cycles_per_frame)
    return beats * (1 + max(0, 1 + spec.decoder.frames_in_flight + finishing - spec.decoder.frames_held))


def steady_period(spec: CoreSpec, role: str) -> int:
    return (
        spec.decoder.worst_cycles_per_frame
        if role == "decoder" and spec.decoder
        else spec.modules[role].cycles_per_frame
    )


def _overview(spec: CoreSpec) -> str:
    rows: list[list[object]] = [
        [index, _text(code.name), code.n, code.k, code.transmitted, code.circulant, _spans(code)]
        for index, code in enumerate(spec.codes)
    ]
    target = (
        "The Verilog is Verilog-2005 with no vendor primitive. Its tables are memories with initial values."
        if spec.target == "generic"
        else f"The Verilog uses the ECP5's DP16KD. Add `{PRIMITIVES}` to simulate it, and leave that out of synthesis."
    )
    return "\n\n".join(
        [
            f"# LDPC core `{spec.name}`",
            _table(["Index", "Code", "n", "k", "Transmitted", "Circulant", "Message at columns"], rows),
            target + " Each module has one clock, `clk`, and a synchronous reset, `rst`, which is active high and "
            "drops the frames inside. One clock of reset is enough.",
            "In this folder, `ldpcgen cosim .` checks the Verilog against the golden model, "
            "`ldpcgen ber . --ebn0 1:3:0.5` gives its error rates, and "
            "`ldpcgen synth . --board ulx3s-85f` its area and clock.",
        ]
    )


def _members(spec: CoreSpec, role: str) -> dict[str, tuple[str, int]]:
    members = spec.members(role)
    return {name: (member.flow.name.lower(), member.shape) for name, member in members.items()}


def _ports(spec: CoreSpec, role: str) -> str:
    rows = [
        [f"`{name}`", direction, width, _MEANINGS[name].format(**_PAYLOADS[role])]
        for name, (direction, width) in _members(spec, role).items()
    ]
    return "### Ports\n\n" + _table(["Port", "Direction", "Bits", "Meaning"], rows)


def _formats(spec: CoreSpec, role: str) -> str:
    def beats(stream: StreamFormat) -> str:
        return f"{stream.items} items in {stream.beats} beats of {stream.per_beat}"

    rows = [[_text(code.name), *map(beats, spec.formats(role, code))] for code in spec.codes]
    return (
        "### Frames\n\n"
        + _table(["Code", "In", "Out"], rows)
        + "\n\nItems are in natural order, the first in the lowest bits. Padding is ignored on the way in and zero on "
        "the way out. A frame ends at its last beat or at `s_axis_tlast`, whichever comes first; items that did not "
        "come are zero. One whole packet goes out for each frame, in the order they came."
    )


def _llrs(spec: CoreSpec) -> str:
    arithmetic = spec.settings.arithmetic
    if arithmetic is None or not hasattr(arithmetic, "half_step"):
        return f"The decoder is {spec.settings}."
    reach = (arithmetic.llr_range[1] + arithmetic.half_step) / arithmetic.llr_scale
    return (
        "### LLRs\n\n"
        f"Send round(LLR × {arithmetic.in_scale:g}), clipped to −128…127. LLR is ln(P(0) / P(1)), so a positive value "
        "means 0; for BPSK that sends 0 as +1 in noise of variance σ², it is 2y/σ². "
        f"The core keeps {arithmetic.llr_bits} bits of it and saturates at ±{reach:.3g}.\n\n"
        f"The decoder is {spec.settings}. Success is flagged exactly when the decided word satisfies every check."
    )


def _timing(spec: CoreSpec, role: str) -> str:
    module = spec.modules[role]
    rows: list[list[object]] = [["Clocks a frame, sustained", module.cycles_per_frame]]
    rows.append(["Worst-case latency, first beat in to last beat out, of a lone frame", module.latency_cycles])
    if role == "decoder" and spec.decoder:
        rows[0][0] = "Clocks a frame, sustained, when every frame runs to the iteration limit"
        rows += [
            ["Clocks a frame, at the most, for any LLRs", spec.decoder.worst_cycles_per_frame],
            ["Worst-case latency behind a full core", spec.decoder.loaded_latency_cycles],
            ["Check lanes", spec.decoder.lanes],
            ["Frames decoded at once", spec.decoder.frames_in_flight],
            ["Frames held, input to output", spec.decoder.frames_held],
        ]
    return (
        "### Timing\n\n"
        + _table(["With the output always ready", ""], rows)
        + f"\n\nA source that cannot pause may start a frame every {steady_period(spec, role)} clocks. "
        f"It needs a FIFO of {fifo_depth(spec, role)} beats before this module, and the output must always be ready."
    )


def _instantiation(spec: CoreSpec, role: str) -> str:
    members = _members(spec, role)
    wires = [f"wire {f'[{width - 1}:0] ' * (width > 1)}{role}_{name};" for name, (_, width) in members.items()]
    pins = ["  .clk(clk)", "  .rst(rst)", *(f"  .{name}({role}_{name})" for name in members)]
    lines = [*wires, "", f"{spec.name}_{role} {role} (", ",\n".join(pins), ");"]
    return "### Instantiation\n\n```verilog\n" + "\n".join(lines) + "\n```"


def _spans(code: Code) -> str:
    positions = code.message_positions.tolist()
    starts = [index for index, column in enumerate(positions) if not index or column != positions[index - 1] + 1]
    if len(starts) > 8:
        return "see `ldpcgen info`"
    spans = [(positions[a], positions[b - 1]) for a, b in zip(starts, [*starts[1:], len(positions)], strict=True)]
    return ", ".join(f"{first}–{last}" if last > first else str(first) for first, last in spans)


def _text(name: str) -> str:
    """A user's words, kept from acting as Markdown or HTML."""
    return re.sub(r"[^\w ,./:=+-]|_", lambda found: f"&#{ord(found[0])};", name)


def _table(heading: list[str], rows: Sequence[Sequence[object]]) -> str:
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in [heading, ["---"] * len(heading), *rows])
