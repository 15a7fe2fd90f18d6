"""Fixed-point min-sum arithmetic: the one place that defines signs, rounding and saturation.

A positive LLR means 0, and a bit is decided 1 exactly when its stored posterior is negative.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..arrays import Integers, Reals
from ..errors import InputError

PORT_BITS = 8
SCALE_STEPS = 16
"""A scale is a whole number of sixteenths."""
MAX_POSTERIOR_BITS = 14


@dataclass(frozen=True, kw_only=True)
class Arithmetic:
    """Widths and corrections of a fixed-point decoder. ``llr_scale`` is the number of steps per unit of LLR.

    An offset that ends in .5 selects the half-step grid, where a stored LLR or posterior x means x + ½. It is the
    cheaper one in hardware: a magnitude is an XOR, and an offset of ½ costs nothing. Check messages are whole numbers
    on both grids.
    """

    llr_bits: int
    message_bits: int
    posterior_bits: int
    llr_scale: float
    scale: float = 1.0
    offset: float = 0.0

    def __post_init__(self) -> None:
        widths = f"--bits {self.llr_bits},{self.message_bits},{self.posterior_bits}"
        if not (2 <= self.llr_bits <= PORT_BITS and 2 <= self.message_bits <= PORT_BITS):
            raise InputError(f"{widths}: the LLR and message widths must be 2 to {PORT_BITS}")
        if not max(self.llr_bits, self.message_bits) <= self.posterior_bits <= MAX_POSTERIOR_BITS:
            raise InputError(
                f"{widths}: the posterior must be at least as wide as the other two, and at most {MAX_POSTERIOR_BITS}"
            )
        if not (math.isfinite(self.llr_scale) and self.llr_scale > 0):
            raise InputError(f"--llr-scale must be a positive number, got {self.llr_scale}")
        if not 0 < self.scale <= 1 or self.scale * SCALE_STEPS % 1:
            raise InputError(f"in fixed point --scale must be 1/16, 2/16, ... or 1, got {self.scale}")
        if not 0 <= self.offset < self.posterior_range[1] or self.offset * 2 % 1:
            raise InputError(
                f"in fixed point --offset is 0, 0.5, 1, ... steps and below {self.posterior_range[1]}, "
                f"got {self.offset}"
            )

    @property
    def half_step(self) -> bool:
        return self.offset % 1 == 0.5

    @property
    def dropped_bits(self) -> int:
        """Low bits of the port's byte that are dropped. The half-step grid needs a floor, so it takes finer values."""
        return PORT_BITS - self.llr_bits if self.half_step else 0

    @property
    def in_scale(self) -> float:
        """The port takes round(LLR × in_scale), clipped to a signed byte."""
        return self.llr_scale * 2**self.dropped_bits

    @property
    def message_limit(self) -> int:
        return 2 ** (self.message_bits - 1) - 1

    @property
    def llr_range(self) -> tuple[int, int]:
        return self._symmetric_range(self.llr_bits)

    @property
    def posterior_range(self) -> tuple[int, int]:
        return self._symmetric_range(self.posterior_bits)

    def _symmetric_range(self, bits: int) -> tuple[int, int]:
        high = 2 ** (bits - 1) - 1
        return -high - self.half_step, high

    def to_port(self, llrs: Reals) -> NDArray[np.int8]:
        """Real LLRs as the bytes that a core takes. Ties round to even."""
        with np.errstate(over="ignore"):
            return np.clip(np.rint(np.asarray(llrs, np.float64) * self.in_scale), -128, 127).astype(np.int8)

    def narrow(self, port: Integers, dtype: DTypeLike = np.int32) -> Integers:
        """Port bytes as stored LLRs."""
        return np.clip(port.astype(dtype, copy=False) >> self.dropped_bits, *self.llr_range)

    def magnitude(self, stored: Integers) -> Integers:
        """The size of a stored value, without the ½ of the half-step grid."""
        return np.where(stored < 0, -stored - self.half_step, stored)

    def correct(self, magnitude: Integers) -> Integers:
        """A message's size: scale × size − offset, to the nearest step with ties down, within 0..message_limit.

        It never falls as its argument grows, so it may be applied before or after taking a minimum.
        """
        exact = self.scale * (magnitude + self.half_step / 2) - self.offset
        return np.clip(np.ceil(exact - 0.5), 0, self.message_limit).astype(np.int32)

    def saturate(self, posterior: Integers) -> Integers:
        return np.clip(posterior, *self.posterior_range)
