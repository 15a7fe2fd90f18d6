"""Sizing a decoder: the lanes and the frames in flight, by rule or as asked."""

from collections.abc import Sequence
from dataclasses import replace

from ..hdl.decoder.blocks import BlockCode
from ..hdl.decoder.geometry import Geometry
from ..hdl.decoder.plan import DecoderPlan
from ..hdl.decoder.schedule import Schedule
from ..model.code import Code
from ..model.decoders.settings import DecoderSettings
from ..model.errors import InputError
from .spec import DecoderSpec

MAX_LANES = 512
MAX_FRAMES_IN_FLIGHT = 8
MAX_PROGRAM_ROWS = 400_000
_UNFOLDED_LANES = 128
_FOLDED_LANES = range(32, 81)
_WORTHWHILE_GAIN = 1.015
"""A further frame in flight must gain this much."""


def plan_decoder(
    codes: Sequence[Code], settings: DecoderSettings, *, lanes: int | None, frames_in_flight: int | None
) -> DecoderPlan:
    assert settings.arithmetic is not None
    lanes = _checked_lanes(codes, lanes)
    if frames_in_flight is not None and not 1 <= frames_in_flight <= MAX_FRAMES_IN_FLIGHT:
        raise InputError(f"--frames-in-flight must be 1 to {MAX_FRAMES_IN_FLIGHT}, got {frames_in_flight}")
    geometry = Geometry(tuple(BlockCode.of(code) for code in codes), lanes, settings.arithmetic)
    plan = DecoderPlan(
        schedule=Schedule(geometry),
        slots=frames_in_flight or 1,
        iterations=settings.iterations,
        early_stop=settings.early_stop,
        in_per_beat=lanes,
        out_per_beat=lanes,
    )
    return plan if frames_in_flight else _fastest(plan)


def decoder_spec(plan: DecoderPlan) -> DecoderSpec:
    indices = range(len(plan.schedule.codes))
    slowest = max(indices, key=plan.latency_cycles)
    return DecoderSpec(
        in_per_beat=plan.in_per_beat,
        out_per_beat=plan.out_per_beat,
        cycles_per_frame=max(map(plan.cycles_per_frame, indices)),
        worst_cycles_per_frame=max(map(plan.worst_cycles_per_frame, indices)),
        latency_cycles=plan.latency_cycles(slowest),
        loaded_latency_cycles=plan.loaded_latency_cycles(slowest),
        lanes=plan.geometry.lanes,
        frames_in_flight=plan.slots,
        frames_held=plan.ring,
    )


def default_lanes(z: int) -> int:
    """All Z where that fits a mid-size part; else a divisor of Z near 64, or the even split nearest to it."""
    if z <= _UNFOLDED_LANES:
        return z
    return max((lanes for lanes in _FOLDED_LANES if z % lanes == 0), default=-(-z // -(-z // 64)))


def _checked_lanes(codes: Sequence[Code], asked: int | None) -> int:
    z = max(code.circulant for code in codes)
    lanes = default_lanes(z) if asked is None else asked
    if not 1 <= lanes <= min(z, MAX_LANES):
        limit = f"the circulant size, {z}" if z <= MAX_LANES else str(MAX_LANES)
        raise InputError(f"--lanes must be from 1 to {limit}, got {lanes}; try --lanes {default_lanes(z)}")

    def rows(count: int) -> int:
        return sum(-(-code.ones // code.circulant) * -(-code.circulant // count) for code in codes)

    if rows(lanes) > MAX_PROGRAM_ROWS:
        enough = next((count for count in range(lanes, min(z, MAX_LANES) + 1) if rows(count) <= MAX_PROGRAM_ROWS), None)
        mend = f"use --lanes {enough} or more" if enough else "a code this large needs a larger circulant size"
        raise InputError(
            f"with {lanes} lanes an iteration takes {rows(lanes):,} clocks, and the limit is {MAX_PROGRAM_ROWS:,}; {mend}"
        )
    return lanes


def _fastest(plan: DecoderPlan) -> DecoderPlan:
    """The fewest frames in flight that give about the most throughput, for every code."""
    plans = [replace(plan, slots=slots) for slots in range(1, MAX_FRAMES_IN_FLIGHT + 1)]
    clocks = [sum(map(option.iteration_clocks, plan.schedule.codes)) for option in plans]
    return next(option for option, own in zip(plans, clocks, strict=True) if own <= _WORTHWHILE_GAIN * min(clocks))
