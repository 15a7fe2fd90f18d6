"""The ULX3S: an ECP5, a 25 MHz oscillator and an FT231X serial bridge."""

from amaranth_boards.ulx3s import ULX3S_85F_Platform

from ..board import Board
from ..families.ecp5 import Ecp5

BOARDS = [
    Board(
        name="ulx3s-85f",
        platform=ULX3S_85F_Platform,
        family=Ecp5(),
        default_mhz=100,
        default_baud=1_000_000,
        max_baud=3_000_000,
    )
]
