"""What the benchmark times. Each maker returns a function that works for some seconds and returns coded Mb/s."""

import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from typing import Any

import numpy as np

from ...model import Decoder, ToolError
from ...model.simd.machine import lanes_of, vectors
from ..montecarlo import ModelRunner, measure_point

EBN0_DB = 3.0
Workload = Callable[[float], float]


def kernel(decoder: Decoder) -> Workload:
    """The decoder alone, on noisy frames that are already in its lanes; they are copied afresh for each call."""
    runner, engine, n = ModelRunner(decoder, EBN0_DB), decoder.engine, decoder.code.n
    lanes, arithmetic = lanes_of(engine.dtype), decoder.settings.arithmetic
    frames = min(runner.chunk, 2 * lanes)
    llrs = runner.frames(0, frames).llrs
    stored = llrs if arithmetic is None else arithmetic.narrow(arithmetic.to_port(llrs))
    fresh, pool = (vectors(frames // lanes, n, dtype=engine.dtype) for _ in range(2))
    fresh[:] = stored.reshape(-1, lanes, n).transpose(0, 2, 1)

    def call() -> None:
        np.copyto(pool, fresh)
        engine.run(pool, frames)

    return _repeated(call, frames * n)


def decode_call(decoder: Decoder) -> Workload:
    """``Decoder.decode`` on port bytes, a frame a row, with the turning of frames into lanes and back."""
    assert decoder.settings.arithmetic is not None
    port = decoder.settings.arithmetic.to_port(ModelRunner(decoder, EBN0_DB).frames(0, 1024).llrs)
    return _repeated(lambda: decoder.decode(port), port.size)


def _repeated(call: Callable[[], Any], bits: int) -> Workload:
    def work(seconds: float) -> float:
        calls, started = 0, time.process_time()
        while not calls or time.process_time() < started + seconds:
            call()
            calls += 1
        return calls * bits / (time.process_time() - started) / 1e6

    call()
    return work


def chain(decoder: Decoder, *, jobs: int = 1, clock: Callable[[], float] = time.process_time) -> Workload:
    """All that ``ber`` does for a point."""
    runner = ModelRunner(decoder, EBN0_DB)

    def work(seconds: float) -> float:
        started = clock()
        point = measure_point(runner, errors=0, frames=2**60, seconds=seconds, jobs=jobs)
        return point.frames * decoder.code.n / (clock() - started) / 1e6

    return work


def peak_bytes(decoder: Decoder, chunks: int) -> int:
    """The most memory that a point of so many calls allocates. The kernels allocate none that this does not see."""
    runner = ModelRunner(decoder, EBN0_DB)
    tracemalloc.start()
    try:
        measure_point(runner, errors=0, frames=chunks * runner.chunk, jobs=1)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def start_seconds(code: str) -> float:
    """Wall-clock time of a whole ``ber`` command that has one frame to count."""
    command = [sys.executable, "-c", "from ldpcgen.cli.main import main; main()", "ber", code, "--ebn0=3", "--frames=1"]
    started = time.perf_counter()
    if (done := subprocess.run(command, capture_output=True, text=True)).returncode:
        raise ToolError(f"`ldpcgen ber {code}` failed: {done.stderr.strip()[-200:]}")
    return time.perf_counter() - started
