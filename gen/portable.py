"""Changes to the Verilog that Yosys writes, without effect on the circuit, for the tools that it would trouble."""

import re

_MODULE = re.compile(r"^module .*?^endmodule", re.MULTILINE | re.DOTALL)
_WAKER = re.compile(r"^  reg (\\\$auto\$verilog_backend\S+ ) = 0;$", re.MULTILINE)
_BARE_ALWAYS = re.compile(r"^  always @\*\n(    .*;)$", re.MULTILINE)
_EMPTY_WIRE = re.compile(r"^  wire \[-1:0\] (\S+?) ?;\n", re.MULTILINE)
_IDENTIFIER = re.compile(r"\\\S+|[A-Za-z_][\w$]*")


def wake_at_time_zero(text: str) -> str:
    """Make every ``always @*`` run once at the start, as SystemVerilog too; its outputs would otherwise stay X.

    Yosys has most of them read a register with an initial value, but in SystemVerilog only ``initial`` makes an event.
    """

    def woken(module: re.Match[str]) -> str:
        waker = _WAKER.search(module[0])
        if waker is None:
            return module[0]
        name = waker[1]
        body = module[0].replace(waker[0], f"  reg {name};\n  initial {name} = 0;")
        return _BARE_ALWAYS.sub(lambda bare: f"  always @* begin\n    if ({name}) begin end\n{bare[1]}\n  end", body)

    return _MODULE.sub(woken, text)


def drop_empty_wires(text: str) -> str:
    """A signal of no bits is declared as ``[-1:0]``, which linters refuse. Remove those that nothing uses."""

    def cleaned(module: re.Match[str]) -> str:
        used = set(_IDENTIFIER.findall(_EMPTY_WIRE.sub("", module[0])))
        return _EMPTY_WIRE.sub(lambda wire: wire[0] if wire[1] in used else "", module[0])

    return _MODULE.sub(cleaned, text)
