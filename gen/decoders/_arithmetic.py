"""The arithmetic that a core gets unless it is asked for another. It comes from rules, never from simulating."""

from collections.abc import Sequence

from ...model.code import Code
from ...model.decoders.settings import DecoderOptions, DecoderSettings
from ...model.errors import InputError


def core_settings(
    codes: Sequence[Code], options: DecoderOptions, *, lean: bool, earlier: DecoderSettings | None = None
) -> DecoderSettings:
    """The rule's choice with the user's options laid over it. Refuses what has no hardware."""
    if options.schedule not in (None, "layered"):
        raise InputError(f"--schedule {options.schedule} has no hardware; the nearest that has is layered")
    if lean and options.bits is not None:
        raise InputError("--lean picks the widths; give it or --bits, not both")
    return options.settle(earlier if earlier and not lean else _suited(codes, lean))


def _suited(codes: Sequence[Code], lean: bool) -> DecoderSettings:
    if lean:
        return DecoderSettings(bits=(4, 4, 6), scale=1, offset=0.5, llr_scale=0.9)
    return DecoderSettings(bits=(5, 5, 7), scale=1, offset=0.5, llr_scale=1)
