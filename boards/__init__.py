"""Board tops, the Yosys and nextpnr flow, and the host link."""

from .bitstream import Bitstream, build_bitstream
from .board import Board, board_names, find_board
from .estimate import estimate_area
from .flow.fit import DoesNotFit
from .flow.run import FlowOptions
from .host.frames import BoardDecoded, open_board
from .host.tester import tester_runner
from .host.virtual import VirtualBoard
from .netlist import Netlists, netlist_sources
from .programming import program
from .synthesis import ModuleFigures, Synthesis, synthesise

__all__ = [
    "Bitstream",
    "Board",
    "BoardDecoded",
    "DoesNotFit",
    "FlowOptions",
    "ModuleFigures",
    "Netlists",
    "Synthesis",
    "VirtualBoard",
    "board_names",
    "build_bitstream",
    "estimate_area",
    "find_board",
    "netlist_sources",
    "open_board",
    "program",
    "synthesise",
    "tester_runner",
]
