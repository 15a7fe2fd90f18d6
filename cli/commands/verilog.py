from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..code_options import code_argument
from ..decoder_options import decoder_options
from ..output import json_option, report

if TYPE_CHECKING:
    from ...gen import Core, Subject


@click.command("verilog")
@code_argument
@click.option("-o", "--output", required=True, type=click.Path(path_type=Path), metavar="CORE", help="The folder.")
@click.option("--name", default="ldpc", metavar="PREFIX", help="Replaces ldpc in file and module names.")
@click.option("--target", type=click.Choice(["generic", "ecp5"]), default="generic", help="ecp5 uses its primitives.")
@click.option("--lanes", type=int, metavar="P", help="Check lanes, up to the circulant size. Fewer are smaller.")
@click.option("--frames-in-flight", type=int, metavar="N", help="1 has the least latency; the default is fastest.")
@click.option("--encoder-bits", type=int, metavar="N", help="Message bits a clock. Default: keep up with the decoder.")
@click.option("--lean", is_flag=True, help="The narrowest widths that work when the LLRs have the right gain.")
@decoder_options
@json_option
def command(subject: "Subject", output: Path, as_json: bool, **options: Any) -> None:
    """Write a decoder and an encoder in Verilog, with a manifest and a data sheet."""
    from ...gen import CoreOptions, generate
    from ...gen.manifest import summary

    core = generate(subject, output, CoreOptions(**options))
    result = {"core": output, **summary(core.spec), "codes": [code.name for code in core.spec.codes]}
    report(result, _describe(core), as_json=as_json)


def _describe(core: "Core") -> str:
    spec = core.spec
    lines = [f"Wrote {core.folder} for {', '.join(code.name for code in spec.codes)}; start with its datasheet.md."]
    if decoder := spec.decoder:
        lines += [
            f"{core.verilog('decoder').name}: {spec.settings}",
            f"  {decoder.lanes} lanes, {decoder.frames_in_flight} in flight, {decoder.cycles_per_frame} clocks a frame",
        ]
    if encoder := spec.encoder:
        lines += [
            f"{core.verilog('encoder').name}: {encoder.kind}",
            f"  {encoder.bits_per_clock} bits a clock, {encoder.cycles_per_frame} clocks a frame",
        ]
    return "\n".join(lines)
