"""The ULX3S: an ECP5 of one of four sizes, a 25 MHz oscillator and an FT231X serial bridge."""

from amaranth_boards import ulx3s

from ..board import Board
from ..families.ecp5 import Ecp5

BOARDS = [
    Board(
        name=f"ulx3s-{size}f",
        platform=getattr(ulx3s, f"ULX3S_{size}F_Platform"),
        family=Ecp5(),
        default_mhz=100,
        default_baud=1_000_000,
        max_baud=3_000_000,
        loader_options=("-b", "ulx3s"),
    )
    for size in (12, 25, 45, 85)
]
