"""QC codes whose parity blocks are a staircase, such as Wi-Fi, WiMAX and NR: any number of them, of any sizes."""

from collections.abc import Sequence

from ...hdl.encoders.xor_machine import XorPlan
from ...model.code import Code
from ...model.encoders.block_sums import dual_diagonal_sums
from . import Offer, Unfit
from ._limits import MAX_PROGRAM_STEPS

PREFERENCE = 20
MAX_LANES = 512


def offer(codes: Sequence[Code]) -> Offer:
    sums = [dual_diagonal_sums(code) for code in codes]
    terms = [(len(code.circulants), code.circulant) for code in codes]

    def steps(lanes: int) -> int:
        """About: a word of a folded block is made of two pieces."""
        return sum(count * -(-z // lanes) * (1 + (1 < lanes < z)) for count, z in terms)

    most = min(max(code.circulant for code in codes), MAX_LANES)
    widths = [lanes for lanes in range(1, most + 1) if steps(lanes) <= MAX_PROGRAM_STEPS]
    if not widths:
        raise Unfit(f"its program has {steps(most):,} steps, and the limit is {MAX_PROGRAM_STEPS:,}")
    return Offer(widths=widths, plan=lambda lanes: XorPlan(sums, lanes).engine, default=widths[-1])
