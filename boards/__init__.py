"""Board tops, the Yosys and nextpnr flow, and the host link."""

from .bitstream import Bitstream, build_bitstream
from .board import Board, board_names, find_board
from .flow.fit import DoesNotFit
from .flow.run import FlowOptions
from .synthesis import ModuleFigures, Synthesis, synthesise

__all__ = [
    "Bitstream",
    "Board",
    "DoesNotFit",
    "FlowOptions",
    "ModuleFigures",
    "Synthesis",
    "board_names",
    "build_bitstream",
    "find_board",
    "synthesise",
]
