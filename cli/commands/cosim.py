"""``ldpcgen cosim``"""

from typing import Any

import click

from ..output import json_option, report, table


@click.command()
@click.argument("core")
@click.option("--sim", "simulator", type=click.Choice(["verilator", "icarus"]), default="verilator", show_default=True)
@click.option("--frames", type=int, default=200, show_default=True, help="Frames to compare in each module.")
@click.option("--seed", type=int, default=0, show_default=True, help="Fixes the frames, gaps, stalls and resets.")
@click.option("--only", type=click.Choice(["decoder", "encoder"]), help="Check just this module.")
@click.option("--code", metavar="NAME", help="Keep to one code of a core that has several.")
@click.option("--llrs", metavar="FILE", help="Send these frames through the decoder, and no others.")
@click.option("--waveforms", metavar="FOLDER", help="Where a failure's waveform goes.  [default: CORE/cosim]")
@click.option("--timeout", "timeout_seconds", default=60.0, show_default=True, help="Seconds that 100 clocks may take.")
@json_option
def command(core: str, as_json: bool, **options: Any) -> None:
    """Check a core's Verilog against its golden model, bit for bit."""
    from ...sim.cosim import cosimulate

    result = cosimulate(core, progress=True, **options)
    rows = [
        [role, module.frames, module.mismatches, _clocks(module.cycles_per_frame), _clocks(module.latency_cycles)]
        for role, module in result.modules.items()
    ]
    lines = [
        f"{core} on {result.simulator} {result.simulator_version}, seed {result.seed}",
        table(["module", "frames", "mismatches", "clocks a frame", "latency"], rows),
        *(f"{role}: {module.failure}" for role, module in result.modules.items() if module.failure),
        "passed" if result.passed else "FAILED",
    ]
    report(result.to_dict(), "\n".join(lines), as_json=as_json, passed=result.passed)


def _clocks(count: float | None) -> str:
    return "-" if count is None else f"{count:.1f}".removesuffix(".0")
