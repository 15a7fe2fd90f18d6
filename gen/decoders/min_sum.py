"""Sizing a decoder: the lanes and the frames in flight, by rule or as asked."""

from collections.abc import Sequence
from dataclasses import replace

from ...hdl.decoder.blocks import BlockCode
from ...hdl.decoder.engine import LayeredEngine
from ...hdl.decoder.geometry import Geometry
from ...hdl.decoder.plan import DecoderPlan
from ...hdl.decoder.schedule import Schedule
from ...hdl.shell import Framing
from ...hdl.streams.format import WordLayout
from ...model.code import Code
from ...model.decoders.settings import DecoderSettings
from ...model.errors import InputError
from ..options import CoreOptions
from ..spec import DecoderSpec
from . import DecoderDesign
from ._arithmetic import core_settings

MAX_LANES = 512
MAX_FRAMES_IN_FLIGHT = 8
MAX_PROGRAM_ROWS = 400_000
_UNFOLDED_LANES = 128
_FOLDED_LANES = range(32, 81)
_WORTHWHILE_GAIN = 1.015
"""A further frame in flight must gain this much."""


def design(codes: Sequence[Code], options: CoreOptions, earlier: DecoderSettings | None) -> DecoderDesign:
    settings = core_settings(codes, options.decoder, lean=options.lean, earlier=earlier)
    plan = plan_decoder(codes, settings, options)
    return DecoderDesign(
        settings=settings,
        layers=tuple(blocks.groups for blocks in plan.geometry.codes),
        spec=_spec(plan),
        framing=plan.framing,
        engine=lambda: LayeredEngine(plan),
    )


def plan_decoder(codes: Sequence[Code], settings: DecoderSettings, options: CoreOptions) -> DecoderPlan:
    assert settings.arithmetic is not None
    lanes, slots = _checked_lanes(codes, options.lanes), options.frames_in_flight
    if slots is not None and not 1 <= slots <= MAX_FRAMES_IN_FLIGHT:
        raise InputError(f"--frames-in-flight must be 1 to {MAX_FRAMES_IN_FLIGHT}, got {slots}")
    schedule = Schedule(Geometry(tuple(BlockCode.of(code) for code in codes), lanes, settings.arithmetic))
    plan = DecoderPlan(
        schedule=schedule,
        slots=slots or 1,
        iterations=settings.iterations,
        early_stop=settings.early_stop,
        framing=_framing(schedule, options),
    )
    return plan if slots else _fastest(plan)


def _framing(schedule: Schedule, options: CoreOptions) -> Framing:
    lanes = schedule.geometry.lanes
    return Framing(
        in_layouts=[
            WordLayout.of_columns(code.sent_positions, n=code.n, z=z, lanes=lanes, padding=code.transmission.padding)
            for code, z in ((blocks.code, blocks.z) for blocks in schedule.geometry.codes)
        ],
        out_layouts=[WordLayout(code.out_layout) for code in schedule.codes],
        in_per_beat=options.decoder_in or lanes,
        out_per_beat=options.bits_a_beat(options.decoder_out, lanes),
        ports=options.ports(len(schedule.codes)),
        cores=options.cores,
    )


def _spec(plan: DecoderPlan) -> DecoderSpec:
    indices = range(len(plan.schedule.codes))
    slowest = max(indices, key=plan.latency_cycles)
    return DecoderSpec(
        in_per_beat=plan.framing.in_per_beat,
        out_per_beat=plan.framing.out_per_beat,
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
            f"{lanes} lanes need a program of {rows(lanes):,} rows, and the limit is {MAX_PROGRAM_ROWS:,}; {mend}"
        )
    return lanes


def _fastest(plan: DecoderPlan) -> DecoderPlan:
    """The fewest frames in flight that give about the most throughput, for every code."""
    plans = [replace(plan, slots=slots) for slots in range(1, MAX_FRAMES_IN_FLIGHT + 1)]
    clocks = [sum(map(option.iteration_clocks, plan.schedule.codes)) for option in plans]
    return next(option for option, own in zip(plans, clocks, strict=True) if own <= _WORTHWHILE_GAIN * min(clocks))
