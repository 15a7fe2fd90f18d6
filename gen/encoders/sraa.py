"""Shift-register-adder-accumulator units: any one QC code, with circulants of any weight and a matrix of any rank."""

from collections.abc import Sequence

from ...hdl.encoders.sraa import sraa_plan
from ...model.code import Code
from ...model.encoders.qc_generator import qc_generator
from ...model.encoders.sraa import Sraa
from . import Offer, Unfit

PREFERENCE = 40
MAX_ACCUMULATOR_BITS = 1 << 15
MAX_ADDERS = 1 << 20
"""Accumulator bits x message bits a clock: about half a million LUTs."""


def offer(codes: Sequence[Code]) -> Offer:
    if len(codes) != 1:
        raise Unfit("it holds one code")
    code = codes[0]
    generator = qc_generator(code)
    bits = len(Sraa(code, 1, generator).units) * generator.z
    if bits > MAX_ACCUMULATOR_BITS:
        raise Unfit(f"it needs {bits:,} accumulator bits, and the limit is {MAX_ACCUMULATOR_BITS:,}")
    most = min(generator.z, MAX_ADDERS // max(bits, 1))
    return Offer(widths=range(1, most + 1), plan=lambda lanes: sraa_plan(Sraa(code, lanes, generator)))
