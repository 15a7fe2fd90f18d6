"""The decoder that users call: LLRs in, messages out."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Bits, Indices
from ..code import Code
from ..errors import InputError
from .layers import Layers
from .plain_fixed import decode_frame
from .settings import DecoderSettings


@dataclass(frozen=True, kw_only=True)
class Decoded:
    """What a decoder made of some frames. Given one frame as a vector, each field lacks the frame axis."""

    message: Bits
    """frames × k."""
    word: Bits
    """frames × n: 1 where the posterior is negative."""
    posterior: NDArray[Any]
    """frames × n: ``float32`` LLRs, or ``int16`` stored values in fixed point."""
    success: NDArray[np.bool_]
    """Whether the word satisfies every check."""
    iterations: Indices
    """The passes run."""


class Decoder:
    def __init__(self, code: Code, settings: DecoderSettings | None = None, layers: Layers | None = None) -> None:
        self.code = code
        self.settings = settings or DecoderSettings()
        if self.settings.schedule == "flooding":
            layers = Layers.flooding(code.m)
        self.layers = Layers.row_by_row(code.m) if layers is None else layers
        self.layers.require_cover(code.m)

    def decode(self, llrs: ArrayLike) -> Decoded:
        a, s = self.settings.arithmetic, self.settings
        if a is None:
            raise InputError("give --bits")
        llrs = np.asarray(llrs)
        port = np.atleast_2d(llrs if llrs.dtype.kind in "iu" else a.to_port(llrs))
        if port.shape[1] != self.code.n:
            port = self.code.receive(port, known=127)
        rows = [decode_frame(self.code, self.layers, a, f, iterations=s.iterations, early_stop=s.early_stop) for f in port]
        posterior, success, iterations = (np.array(x)[0 if llrs.ndim == 1 else ...] for x in zip(*rows, strict=True))
        word = (posterior < 0).astype(np.uint8)
        message = word[..., self.code.message_positions]
        return Decoded(message=message, word=word, posterior=posterior, success=success, iterations=iterations)
