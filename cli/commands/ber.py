from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from ..code_options import code_argument
from ..decoder_options import decoder_options
from ..output import json_option, report, table
from ..sweep_options import Count, Levels

if TYPE_CHECKING:
    from ...gen.subject import Subject
    from ...model import DecoderOptions

_COLUMNS = {
    "Eb/N0 (dB)": ("ebn0_db", "g"),
    "frames": ("frames", "d"),
    "frame errors": ("frame_errors", "d"),
    "bit errors": ("bit_errors", "d"),
    "FER": ("fer", ".2e"),
    "BER": ("ber", ".2e"),
    "iterations": ("mean_iterations", ".2f"),
    "seconds": ("seconds", ".2f"),
}


@click.command("ber")
@code_argument
@click.option("--ebn0", type=Levels(), required=True, help="Eb/N0 in dB: one value, or from A to B in steps.")
@click.option("--errors", type=Count(), default=100, show_default=True, help="Frame errors a point; 0 for no limit.")
@click.option("--frames", type=Count(), default=10**7, show_default=True, help="The most frames a point.")
@click.option("--seed", type=int, default=0, show_default=True, help="One seed gives one result, whatever --jobs is.")
@click.option("--jobs", type=int, help="Threads. Default: one a core.")
@click.option("--channel", metavar="NAME", default="awgn", show_default=True, help="awgn is BPSK in Gaussian noise.")
@decoder_options
@json_option
def command(
    subject: "Subject",
    decoder: "DecoderOptions",
    ebn0: list[float],
    errors: int,
    frames: int,
    seed: int,
    jobs: int | None,
    channel: str,
    as_json: bool,
) -> None:
    """Measure error rates on random codewords.

    A CODE is decoded in floating point unless --bits is given. A CORE gives the hardware's own curve.
    """
    from ...sim.montecarlo import error_rates

    model = subject.decoder(decoder)
    points = error_rates(
        model, ebn0, errors=errors, frames=frames, seed=seed, channel=channel, jobs=jobs, progress=True
    )
    settings = asdict(model.settings) | {"channel": channel, "seed": seed, "errors": errors, "frames": frames}
    result = {
        "name": subject.code.name,
        "core": subject.core and subject.core.folder,
        "settings": settings,
        "points": [asdict(point) for point in points],
    }
    rows = [[format(getattr(point, key), form) for key, form in _COLUMNS.values()] for point in points]
    title = f"{subject.code.name}: {model.settings}; {channel}, seed {seed}"
    report(result, f"{title}\n{table(list(_COLUMNS), rows)}", as_json=as_json)
