"""The kernels on both sides of the decoder: codewords to a pool of LLRs, and a pool of posteriors to error counts."""

from typing import Any, NamedTuple

from ...model.channels import Channel
from ...model.channels.randomness import WORDS_A_DRAW, Draws
from ...model.decoders.arithmetic import Arithmetic
from ...model.simd.tracing import Memory, loop, traced, when
from ...model.simd.values import F64, I32, Value
from .codewords import Codewords


class Quantiser(NamedTuple):
    """The traced twin of ``Arithmetic.narrow`` after ``Arithmetic.to_port``."""

    in_scale: Any
    dropped_bits: Any
    least: Any
    most: Any
    """The LLRs that give the lowest and the highest stored value."""

    @classmethod
    def of(cls, arithmetic: Arithmetic) -> "Quantiser":
        low, high = arithmetic.llr_range
        step = arithmetic.llr_scale
        return cls(float(arithmetic.in_scale), arithmetic.dropped_bits, low / step, high / step)

    def quantise(self, llrs: Value) -> Value:
        # The product is taken in double precision, as ``to_port`` takes it, or a replayed frame could round otherwise.
        port = (llrs.max(self.least).min(self.most).to(F64) * self.in_scale).call("rint").to(I32)
        return port >> self.dropped_bits


@traced
def _send_batch(
    channel: Channel,
    quantiser: Quantiser | None,
    codewords: Codewords,
    sent: Memory,
    batch: Memory,
    seed: Value,
    first: Value,
    frame: Value,
) -> None:
    numbers = first.spread(batch.lanes).lane_numbers() + first + frame
    last = sent.size - 1
    for place in loop(0, sent.size, WORDS_A_DRAW):
        columns = [sent.index((place + offset).min(last)) for offset in range(WORDS_A_DRAW)]
        bits = [codewords.bits(frame, column, batch.lanes) for column in columns]
        llrs = channel.llrs(bits, Draws(seed, numbers, place))
        # Backwards, so that the last column ends up with its own LLR and not that of a place past the end.
        for column, llr in zip(columns[::-1], llrs[::-1], strict=True):
            batch[column] = (llr if quantiser is None else quantiser.quantise(llr)).to(batch.element)


def send(
    channel: Channel, quantiser: Quantiser | None, codewords: Codewords, sent: Any, pool: Any, seed: int, first: int
) -> None:
    """Fill the ``sent`` columns of the pool with what the decoder gets of the frames from number ``first``."""
    for batch in range(len(pool)):
        _send_batch(channel, quantiser, codewords, sent, pool[batch], seed, first, batch * pool.shape[2])


@traced
def _count_batch(codewords: Codewords, counted: Memory, batch: Memory, errors: Memory, frame: Value) -> None:
    for at in loop(0, counted.size):
        column = counted.index(at)
        wrong = (batch[column] < 0) ^ codewords.bits(frame, column, batch.lanes)
        with when(wrong.any()):
            so_far = errors.load(frame, batch.lanes)
            errors.store(frame, wrong.where(so_far + 1, so_far))


def count(codewords: Codewords, counted: Any, pool: Any, errors: Any) -> None:
    """Add each frame's wrong decisions among the ``counted`` columns to its entry of ``errors``."""
    for batch in range(len(pool)):
        _count_batch(codewords, counted, pool[batch], errors, batch * pool.shape[2])
