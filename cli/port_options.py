"""The options that send work to a board."""

import functools
from collections.abc import Callable
from typing import Any

import click

noise_option = click.option(
    "--noise",
    type=click.Choice(["software", "tester"]),
    help="tester draws the frames that a board's tester does. Default: software, or tester with --port.",
)


def port_options(command: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(command)
    def checked(**arguments: Any) -> Any:
        if arguments["baud"] is not None and arguments["port"] is None:
            raise click.UsageError("--baud goes with --port; name the board's port, or leave it out")
        return command(**arguments)

    port = click.option("--port", metavar="PORT", help="Run on the board at this serial port; sim is a virtual one.")
    baud = click.option("--baud", type=int, metavar="B", help="The rate that the bitstream was built for.")
    return port(baud(checked))
