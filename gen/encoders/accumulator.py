"""Repeat-accumulate codes, such as DVB-S2: any number of them, if they have one circulant size."""

from collections.abc import Sequence

from ...hdl.encoders.accumulator import AccumulatorPlan
from ...model.code import Code
from ...model.encoders.accumulator import Accumulator
from . import Offer, Unfit
from ._limits import MAX_PROGRAM_STEPS, divisors

PREFERENCE = 30
MAX_LANES = 512


def offer(codes: Sequence[Code]) -> Offer:
    each = [Accumulator(code) for code in codes]
    if len({code.z for code in each}) > 1:
        raise Unfit("the codes differ in circulant size")
    if (rows := sum(len(terms) for code in each for terms in code.rows)) > MAX_PROGRAM_STEPS:
        raise Unfit(f"its table has {rows:,} rows, and the limit is {MAX_PROGRAM_STEPS:,}")
    return Offer(widths=divisors(each[0].z, MAX_LANES), plan=lambda lanes: AccumulatorPlan(each, lanes).engine)
