"""What a decoder does, apart from its code and its layers."""

from dataclasses import dataclass

from .arithmetic import Arithmetic


@dataclass(frozen=True, kw_only=True)
class DecoderSettings:
    """The decoder options, all settled. With ``bits`` (LLR, message, posterior) it is fixed point, else floating."""

    algorithm: str = "min-sum"
    schedule: str = "layered"
    iterations: int = 10
    early_stop: bool = True
    scale: float = 0.75
    offset: float = 0.0
    bits: tuple[int, int, int] | None = None
    llr_scale: float | None = None

    @property
    def arithmetic(self) -> Arithmetic | None:
        if self.bits is None:
            return None
        assert self.llr_scale is not None
        llr, message, posterior = self.bits
        return Arithmetic(
            llr_bits=llr,
            message_bits=message,
            posterior_bits=posterior,
            llr_scale=self.llr_scale,
            scale=self.scale,
            offset=self.offset,
        )


@dataclass(frozen=True, kw_only=True)
class DecoderOptions:
    """The decoder options as a user gave them; ``None`` leaves one to a default."""

    algorithm: str | None = None
    schedule: str | None = None
    iterations: int | None = None
    early_stop: bool | None = None
    scale: float | None = None
    offset: float | None = None
    bits: tuple[int, int, int] | None = None
    llr_scale: float | None = None
