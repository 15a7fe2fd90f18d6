"""The options that send work to a board."""

from collections.abc import Callable
from typing import Any

import click

noise_option = click.option(
    "--noise",
    type=click.Choice(["software", "tester"]),
    help="tester draws the frames that a board's tester does. Default: software, or tester with --port.",
)


def port_options(command: Callable[..., Any]) -> Callable[..., Any]:
    port = click.option("--port", metavar="PORT", help="Run on the board at this serial port; sim is a virtual one.")
    baud = click.option("--baud", type=int, metavar="B", help="The rate that the bitstream was built for.")
    return port(baud(command))
