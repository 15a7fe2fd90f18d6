"""The whole chain in numba: random message, encoder, channel, quantiser, decoder and count."""

import threading
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from ...model.arrays import Bits
from ...model.channels.awgn import Awgn
from ...model.decoders.decoder import Decoder
from ...model.decoders.engine import LLR_LIMIT, Pool, batches_per_pool
from ...model.errors import InputError
from ...model.simd.kernels import compiled
from ...model.simd.machine import lanes_of, vectors
from . import link
from .codewords import BLOCK, Codewords, CodewordSource
from .counts import Counts

MAX_EBN0_DB = 100
MAX_FRAMES = 2**62
_CHANNELS = {"awgn": Awgn.at}


@dataclass(frozen=True, eq=False, kw_only=True)
class Frame:
    """One simulated frame: k message bits, the n-bit codeword, and the ``transmitted`` LLRs before any quantiser."""

    message: Bits
    word: Bits
    llrs: NDArray[np.float32]


class ModelRunner:
    """A ``FrameRunner`` on the model. A frame's message and noise depend on the code, the seed and its number alone."""

    def __init__(self, decoder: Decoder, ebn0_db: float, *, seed: int = 0, channel: str = "awgn") -> None:
        check_conditions(ebn0_db, seed, channel)
        code, arithmetic = decoder.code, decoder.settings.arithmetic
        self.decoder, self.ebn0_db, self.message_bits = decoder, float(ebn0_db), code.k
        self._seed, self._engine = int(seed), decoder.engine
        self._lanes = lanes_of(self._engine.dtype)
        self.chunk = -(-batches_per_pool(code.n) * self._lanes // BLOCK) * BLOCK
        self._source = CodewordSource(code, self._seed)
        self._channel = _CHANNELS[channel](ebn0_db, code.k / code.transmitted)
        self._quantiser = None if arithmetic is None else link.Quantiser.of(arithmetic)
        self._sent, self._counted = np.array(code.sent_positions), np.array(code.message_positions)
        self._unsent = np.setdiff1d(np.arange(code.n), self._sent)
        known = LLR_LIMIT if arithmetic is None else arithmetic.llr_range[1]
        self._unsent_values = code.receive(np.zeros(code.transmitted), known=known)[self._unsent, None]
        self._per_thread = threading.local()
        codewords, pool = self._room()
        self._send = compiled(link.send, self._channel, self._quantiser, codewords, self._sent, pool, 0, 0)
        self._count = compiled(link.count, codewords, self._counted, pool, np.zeros(0, np.int32))

    def run(self, first: int, frames: int) -> Counts:
        """The counts of ``frames`` frames from number ``first``."""
        _check_range(first, frames)
        start, stop = first - first % BLOCK, first + frames
        parts = [self._run_pool(at, min(self.chunk, stop - at)) for at in range(start, stop, self.chunk)]
        bit_errors, success, iterations = map(np.concatenate, zip(*parts, strict=True))
        return Counts(bit_errors=bit_errors, iterations=iterations, success=success)[first - start :]

    def frame(self, number: int) -> Frame:
        """Replay one frame: ``decoder.decode(frame.llrs)`` gives exactly what the run counted."""
        _check_range(number, 1)
        code, place = self.decoder.code, number % BLOCK
        codewords, lanes = self._source.room(BLOCK), lanes_of(np.float32)
        self._source.fill(codewords, number - place, BLOCK)
        pool = vectors(place // lanes + 1, code.n, dtype=np.float32)
        arguments = self._channel, None, codewords, self._sent, pool, self._seed, int(number - place)
        compiled(link.send, *arguments)(*arguments)
        word, llrs = codewords.word(place, code.n), np.zeros(code.transmitted, np.float32)
        llrs[: len(self._sent)] = pool[-1, self._sent, place % lanes]
        return Frame(message=word[code.message_positions], word=word, llrs=llrs)

    def _run_pool(self, first: int, frames: int) -> tuple[NDArray[np.int32], NDArray[np.bool_], NDArray[np.int64]]:
        codewords, pool = self._room()
        pool = pool[: -(-frames // self._lanes)]
        self._source.fill(codewords, first, frames)
        self._send(self._channel, self._quantiser, codewords, self._sent, pool, self._seed, first)
        if len(self._unsent):
            pool[:, self._unsent] = self._unsent_values
        success, iterations = self._engine.run(pool, frames)
        errors = np.zeros(len(pool) * self._lanes, np.int32)
        self._count(codewords, self._counted, pool, errors)
        return errors[:frames], success, iterations

    def _room(self) -> tuple[Codewords, Pool]:
        if not hasattr(self._per_thread, "room"):
            pool = vectors(self.chunk // self._lanes, self.decoder.code.n, dtype=self._engine.dtype)
            self._per_thread.room = self._source.room(self.chunk), pool
        return self._per_thread.room


def check_conditions(ebn0_db: float, seed: int, channel: str) -> None:
    if not abs(ebn0_db) <= MAX_EBN0_DB:
        raise InputError(f"--ebn0 must be within ±{MAX_EBN0_DB} dB, got {ebn0_db}")
    if not (isinstance(seed, Integral) and 0 <= seed < 2**63):
        raise InputError(f"--seed must be a whole number from 0 to 2^63 - 1, got {seed}")
    if channel not in _CHANNELS:
        raise InputError(f"--channel must be one of {', '.join(_CHANNELS)}; got {channel!r}")


def _check_range(first: int, frames: int) -> None:
    if not 0 <= first < first + frames <= MAX_FRAMES:
        raise InputError(f"give one frame or more, with numbers from 0 to 2^62 - 1; got {frames} from number {first}")
