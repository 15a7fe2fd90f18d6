"""The decoder that users call: LLRs in, messages out."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Bits, Indices
from ..code import Code
from ..errors import InputError
from ..frame_checks import as_frames
from .algorithms import find_algorithm, require_field
from .diagnosis import warn_of_likely_mistakes
from .engine import LLR_LIMIT, Engine, batches_per_pool
from .layers import Layers
from .settings import DecoderOptions, DecoderSettings


@dataclass(frozen=True, kw_only=True)
class Decoded:
    """What a decoder made of some frames. Given one frame as a vector, each field lacks the frame axis."""

    message: Bits
    """frames × k."""
    word: Bits
    """frames × n: 1 where the posterior is negative."""
    posterior: NDArray[Any]
    """frames × n: ``float32`` LLRs, or ``int16`` stored values in fixed point. ±1 from a decoder of signs."""
    success: NDArray[np.bool_]
    """Whether the word satisfies every check."""
    iterations: Indices
    """The passes run."""


class Decoder:
    """A code's decoder. ``layers`` defaults to single rows in natural order; the flooding schedule ignores it.

    The kernel is compiled, or loaded from disk, on first use. Several threads may share one decoder.
    """

    def __init__(self, code: Code, settings: DecoderSettings | None = None, layers: Layers | None = None) -> None:
        self.code = code
        self.settings = settings or DecoderOptions().settle(field=code.field)
        require_field(self.settings.algorithm, code.field)
        if self.settings.schedule == "flooding":
            layers = Layers.flooding(code.m)
        self.layers = Layers.row_by_row(code.m) if layers is None else layers
        self.layers.require_cover(code.m)

    def decode(self, llrs: ArrayLike, *, warn: bool = False) -> Decoded:
        """Decode frames × ``transmitted`` LLRs, or one frame. A positive LLR means 0; infinite ones are valid.

        In fixed point, an integer array holds the bytes that a core's port takes, and reals are quantised to those.
        With ``warn``, input that looks like bits, has the wrong scale or always fails draws an ``LdpcgenWarning``.
        """
        from ..simd.machine import lanes_of, vectors

        received = as_frames(llrs, self.code.transmitted, "LLRs")
        frames = np.atleast_2d(received)
        count, n, lanes = len(frames), self.code.n, lanes_of(self.engine.dtype)
        batches = -(-count // lanes)
        posterior = np.zeros((batches, lanes, n), np.float32 if self.settings.bits is None else np.int16)
        success, iterations = np.zeros(count, np.bool_), np.zeros(count, np.int64)
        pool = vectors(min(batches, batches_per_pool(n)), n, dtype=self.engine.dtype)
        for first in range(0, batches, batches_per_pool(n)):
            used = pool[: batches - first]
            part = slice(first * lanes, min(count, (first + len(used)) * lanes))
            for batch, start in zip(used, range(part.start, part.stop, lanes), strict=True):
                stored = self._stored(frames[start : start + lanes])
                batch[:, : len(stored)] = stored.T
            success[part], iterations[part] = self.engine.run(used, part.stop - part.start)
            posterior[first : first + len(used)] = used.transpose(0, 2, 1)
        if warn:
            signs_only = find_algorithm(self.settings.algorithm).signs_only
            warn_of_likely_mistakes(frames, success, None if signs_only else self.settings.arithmetic)
        pick = 0 if received.ndim == 1 else slice(count)
        values = posterior.reshape(-1, n)[pick]
        word = (values < 0).view(np.uint8)
        message = word.take(self.code.message_positions, axis=-1)
        return Decoded(message=message, word=word, posterior=values, success=success[pick], iterations=iterations[pick])

    def __reduce__(self) -> tuple[Any, ...]:
        """Machine code does not travel: another process builds its own engine."""
        return Decoder, (self.code, self.settings, self.layers)

    @cached_property
    def engine(self) -> Engine:
        """The kernel, for the error-rate chain. It is no part of the stable interface."""
        return find_algorithm(self.settings.algorithm).engine(self.code, self.layers, self.settings)

    def _stored(self, llrs: NDArray[Any]) -> NDArray[Any]:
        """Transmitted LLRs as the n values that the engine starts from."""
        if llrs.dtype.kind == "b":
            raise InputError("true and false are no LLRs; give a positive number for 0 and a negative one for 1")
        if llrs.dtype.kind == "f" and np.isnan(llrs).any():
            raise InputError("an LLR is NaN; give 0 for a bit of which nothing is known")
        arithmetic = self.settings.arithmetic
        if arithmetic is None:
            return self.code.receive(np.clip(llrs.astype(np.float64), -LLR_LIMIT, LLR_LIMIT), known=LLR_LIMIT)
        if llrs.dtype.kind == "f":
            llrs = arithmetic.to_port(llrs)
        elif llrs.min() < -128 or llrs.max() > 127:
            raise InputError(
                f"integer LLRs are the port's signed bytes, -128 to 127, but these span {llrs.min()} to {llrs.max()}; "
                "clip them, or give real LLRs as floating point"
            )
        return arithmetic.narrow(self.code.receive(llrs.astype(np.int8), known=127))
