"""Choose the encoder of a core, and build it."""

import warnings
from collections.abc import Sequence

from amaranth.lib import wiring

from ..hdl.encoders.sraa import SraaEncoder, SraaPlan
from ..model.code import Code
from ..model.encoders.qc_generator import qc_generator
from ..model.encoders.sraa import Sraa
from ..model.errors import InputError, LdpcgenWarning
from .spec import CoreSpec, EncoderSpec

MAX_ACCUMULATOR_BITS = 1 << 15
MAX_ADDERS = 1 << 20
"""Accumulator bits x message bits a clock: about half a million LUTs."""
MAX_PER_BEAT = 4096


def plan_encoder(
    codes: Sequence[Code],
    *,
    decoder_cycles: int | None = None,
    bits_per_clock: int | None = None,
    in_per_beat: int | None = None,
    out_per_beat: int | None = None,
) -> EncoderSpec:
    """Settle an encoder. By default it takes the fewest message bits a clock that finish a frame in ``decoder_cycles``
    (one, without a decoder), and both streams carry that many bits a beat.
    """
    if len(codes) != 1:
        raise InputError(f"An SRAA encoder holds one code, not {len(codes)}. Make a core for each.")
    for width in in_per_beat, out_per_beat:
        if width is not None and not 1 <= width <= MAX_PER_BEAT:
            raise InputError(f"An encoder's stream carries 1 to {MAX_PER_BEAT} bits a beat, not {width}.")
    code = codes[0]
    generator = qc_generator(code)
    accumulator_bits = len(Sraa(code, 1, generator).units) * generator.z
    if accumulator_bits > MAX_ACCUMULATOR_BITS:
        raise InputError(
            f"An SRAA encoder for {code.name} needs {accumulator_bits:,} accumulator bits; "
            f"the limit is {MAX_ACCUMULATOR_BITS:,}. Choose a code with fewer checks."
        )
    most = min(generator.z, MAX_ADDERS // max(accumulator_bits, 1))

    def spec(lanes: int) -> EncoderSpec:
        widths = {"in_per_beat": in_per_beat or lanes, "out_per_beat": out_per_beat or lanes}
        cycles, latency = SraaPlan(Sraa(code, lanes, generator), **widths).timing
        return EncoderSpec(kind="sraa", bits_per_clock=lanes, cycles_per_frame=cycles, latency_cycles=latency, **widths)

    if bits_per_clock is not None:
        if not 1 <= bits_per_clock <= most:
            raise InputError(
                f"The encoder of {code.name} takes 1 to {most} message bits a clock, not {bits_per_clock}."
            )
        return spec(bits_per_clock)
    if decoder_cycles is None:
        return spec(1)
    tried = []
    for lanes in range(min(-(-code.transmitted // decoder_cycles), most), most + 1):
        tried.append(spec(lanes))
        if tried[-1].cycles_per_frame <= decoder_cycles:
            return tried[-1]
    fastest = min(tried, key=lambda candidate: candidate.cycles_per_frame)
    warnings.warn(
        f"The encoder takes {fastest.cycles_per_frame} clocks a frame at best, over the decoder's {decoder_cycles}.",
        LdpcgenWarning,
        stacklevel=2,
    )
    return fastest


def build_encoder(spec: CoreSpec) -> wiring.Component:
    """The encoder module of a core, with flat AXI4-Stream ports, in the domain ``sync``."""
    encoder = spec.encoder
    if encoder is None or encoder.kind != "sraa":
        raise InputError(f"The core {spec.name} has no encoder of a kind that this release builds.")
    sraa = Sraa(spec.codes[0], encoder.bits_per_clock)
    return SraaEncoder(SraaPlan(sraa, in_per_beat=encoder.in_per_beat, out_per_beat=encoder.out_per_beat))
