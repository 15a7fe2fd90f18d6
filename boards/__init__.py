"""Board tops, the Yosys and nextpnr flow, and the host link."""

from .bitstream import Bitstream, build_bitstream
from .board import Board, board_names, find_board
from .flow.fit import DoesNotFit
from .flow.run import FlowOptions
from .host.frames import BoardDecoded, open_board
from .host.tester import tester_runner
from .host.virtual import VirtualBoard
from .synthesis import ModuleFigures, Synthesis, synthesise

__all__ = [
    "Bitstream",
    "Board",
    "BoardDecoded",
    "DoesNotFit",
    "FlowOptions",
    "ModuleFigures",
    "Synthesis",
    "VirtualBoard",
    "board_names",
    "build_bitstream",
    "find_board",
    "open_board",
    "synthesise",
    "tester_runner",
]
