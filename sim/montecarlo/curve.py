"""Points of an error-rate curve: sharing out the frames, adding up in frame order, and stopping."""

import os
import time
from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from tqdm import tqdm

from ...model.decoders.decoder import Decoder
from ...model.errors import InputError
from .counts import Counts, FrameRunner
from .model_runner import MAX_FRAMES, ModelRunner, check_conditions

MAX_JOBS = 1024
_FIRST_CHUNK = 64
_FAILURES_KEPT = 100


@dataclass(frozen=True, kw_only=True)
class Point:
    """The result at one Eb/N0. Errors are counted on message bits. Only ``seconds`` differs from run to run."""

    ebn0_db: float
    frames: int
    frame_errors: int
    bit_errors: int
    fer: float
    ber: float
    mean_iterations: float
    seconds: float
    """Wall-clock time, with compiling left out."""
    failed_frames: tuple[int, ...]
    """The numbers of the first 100 wrong frames, for ``ModelRunner.frame``."""


def error_rates(
    decoder: Decoder,
    ebn0_db: float | Iterable[float],
    *,
    errors: int = 100,
    frames: int = 10**7,
    seed: int = 0,
    channel: str = "awgn",
    jobs: int | None = None,
    progress: bool = False,
) -> list[Point]:
    """Simulate random codewords at each Eb/N0. See ``measure_point`` for when a point ends."""
    levels = list(ebn0_db) if isinstance(ebn0_db, Iterable) else [ebn0_db]
    _check_limits(errors, frames, jobs)
    for level in levels:
        check_conditions(level, seed, channel)
    runners = (ModelRunner(decoder, level, seed=seed, channel=channel) for level in levels)
    return [measure_point(runner, errors=errors, frames=frames, jobs=jobs, progress=progress) for runner in runners]


def measure_point(
    runner: FrameRunner, *, errors: int = 100, frames: int = 10**7, jobs: int | None = None, progress: bool = False
) -> Point:
    """Run frames 0, 1, 2, ... up to the one that makes ``errors`` frame errors, or ``frames`` of them.

    ``errors=0`` runs them all. ``jobs`` threads share the work, by default one a core. ``progress`` draws a bar on
    standard error.
    """
    _check_limits(errors, frames, jobs)
    done = frame_errors = bit_errors = iterations = 0
    failed: list[int] = []
    started = time.perf_counter()
    with _bar(runner, shown=progress) as bar, closing(_in_order(runner, frames, jobs or _cores())) as results:
        for counts in results:
            wrong = np.flatnonzero(counts.bit_errors)
            if errors and frame_errors + len(wrong) >= errors:
                wrong = wrong[: errors - frame_errors]
                counts = counts[: wrong[-1] + 1]
            failed += (done + wrong[: _FAILURES_KEPT - len(failed)]).tolist()
            done += len(counts)
            frame_errors += len(wrong)
            bit_errors += int(counts.bit_errors.sum())
            iterations += int(counts.iterations.sum())
            bar.total = min(frames, done * errors // frame_errors) if errors and frame_errors else frames
            bar.set_postfix_str(f"{frame_errors} errors, FER {frame_errors / done:.2e}", refresh=False)
            bar.update(len(counts))
            if errors and frame_errors == errors:
                break
        seconds = time.perf_counter() - started
    return Point(
        ebn0_db=runner.ebn0_db,
        frames=done,
        frame_errors=frame_errors,
        bit_errors=bit_errors,
        fer=frame_errors / done,
        ber=bit_errors / (done * runner.message_bits),
        mean_iterations=iterations / done,
        seconds=seconds,
        failed_frames=tuple(failed),
    )


def _in_order(runner: FrameRunner, frames: int, jobs: int) -> Generator[Counts, None, None]:
    """The counts of consecutive ranges. Ranges start small, so that a point with many errors ends soon."""
    executor = ThreadPoolExecutor(jobs)
    pending: deque[Future[Counts]] = deque()
    first = 0
    try:
        while first < frames or pending:
            while first < frames and len(pending) < 4 * jobs:
                size = min(max(first, _FIRST_CHUNK), runner.chunk, frames - first)
                pending.append(executor.submit(runner.run, first, size))
                first += size
            yield pending.popleft().result()
    finally:
        executor.shutdown(cancel_futures=True)


def _bar(runner: FrameRunner, *, shown: bool) -> tqdm:
    """It appears after a second, and redraws seldom where standard error is a log."""
    interval = 0.2 if os.isatty(2) else 10
    return tqdm(
        desc=f"{runner.ebn0_db:g} dB", unit=" frames", unit_scale=True, delay=1, mininterval=interval, disable=not shown
    )


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _check_limits(errors: int, frames: int, jobs: int | None) -> None:
    limits = ("errors", errors, 0, MAX_FRAMES), ("frames", frames, 1, MAX_FRAMES), ("jobs", jobs, 1, MAX_JOBS)
    for name, value, least, most in limits[: 2 if jobs is None else 3]:
        if not (isinstance(value, Integral) and least <= int(value) <= most):
            raise InputError(f"--{name} must be a whole number from {least} to {most}, got {value}")
