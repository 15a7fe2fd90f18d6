"""The earlier entry points, over ``design_encoder``."""

from collections.abc import Sequence

from amaranth.lib import wiring

from ..model.code import Code
from .encoders import design_encoder
from .options import CoreOptions
from .spec import CoreSpec, EncoderSpec


def plan_encoder(
    codes: Sequence[Code], *, decoder_cycles: int | None = None, bits_per_clock: int | None = None
) -> EncoderSpec:
    return design_encoder(codes, CoreOptions(encoder_bits=bits_per_clock), decoder_cycles).spec


def build_encoder(spec: CoreSpec) -> wiring.Component:
    assert spec.encoder is not None
    return design_encoder(spec.codes, CoreOptions(encoder_bits=spec.encoder.bits_per_clock)).build()
