from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from ldpcgen.model import Decoder, DecoderOptions, load_code
from ldpcgen.sim.montecarlo import Counts, ModelRunner, error_rates, replay
from ldpcgen.sim.montecarlo.conditions import Limits
from ldpcgen.sim.montecarlo.intervals import bit_rate_interval, rate_interval
from ldpcgen.sim.montecarlo.tally import Tally
from ldpcgen.sim.montecarlo.workers import Ranges
from support.random_codes import random_qc_code
from support.watched_runs import timeless

WIFI = Decoder(load_code("wifi-648-1/2"))


@given(st.lists(st.integers(1, 199), unique=True, max_size=6), st.integers(0, 90))
def test_no_split_or_pause_changes_a_point(cuts, errors):
    rng = np.random.default_rng(0)
    wrong = rng.integers(1, 4, 200) * (rng.random(200) < 0.4)
    sets = np.column_stack([wrong, wrong % 2])
    counts = Counts(
        bit_errors=wrong, iterations=rng.integers(1, 9, 200), success=rng.random(200) < 0.5, trapping_sets=sets
    )

    def point_of(edges):
        point = None
        for first, stop in pairwise(edges):
            tally = Tally(1.0, 10, Limits(errors=errors, frames=200))
            if point:
                tally.resume(point)
            if not tally.ended_by:
                tally.add(counts[first:stop])
            point = tally.point()
        return point

    assert point_of([0, *sorted(cuts), 200]) == point_of([0, 200])


@pytest.mark.parametrize("count", ["message", "codeword"])
@pytest.mark.parametrize(("decoder", "ebn0_db"), [(WIFI, 1.6), (Decoder(random_qc_code(3)), 3)])
def test_every_figure_against_frames_decoded_one_by_one(decoder, ebn0_db, count):
    code = decoder.code
    (point,) = error_rates(decoder, ebn0_db, errors=0, frames=700, count=count, jobs=2)
    sent = ModelRunner(decoder, ebn0_db).frames(0, 700)
    decoded = decoder.decode(sent.llrs)
    wrong = decoded.word != sent.word
    counted = wrong if count == "codeword" else wrong[:, code.message_positions]
    failed = counted.any(axis=1)
    assert (point.frame_errors, point.bit_errors, point.ber) == (failed.sum(), counted.sum(), counted.mean())
    assert point.undetected_errors == (failed & decoded.success).sum() >= (code.n < 200)
    assert point.iteration_counts == Counter(decoded.iterations.tolist())
    pairs = list(zip(wrong.sum(axis=1), (code.h @ decoded.word.T.astype(int) % 2).sum(axis=0), strict=True))
    small = Counter((a, b) for (a, b), bad in zip(pairs, failed, strict=True) if bad and a * a <= code.n and b <= 4 * a)
    assert {(found.a, found.b): found.count for found in point.trapping_sets} == small != {}
    for found, again in zip(
        point.trapping_sets, replay(decoder, ebn0_db, [found.frame for found in point.trapping_sets]), strict=True
    ):
        assert (len(again.wrong_bits), len(again.failed_checks)) == (found.a, found.b)


@pytest.mark.parametrize(("errors", "frames"), [(0, 50), (3, 50), (50, 50), (100, 10**9)])
def test_the_frame_interval_is_the_exact_one(errors, frames):
    assert rate_interval(errors, frames) == pytest.approx(
        tuple(stats.binomtest(errors, frames).proportion_ci()), rel=1e-4
    )


def test_the_bit_interval_covers_the_truth_though_errors_come_in_bursts():
    rng = np.random.default_rng(0)
    runs = rng.geometric(1 / 20, (1000, 2000)) * (rng.random((1000, 2000)) < 0.03)
    low, high = np.transpose([bit_rate_interval(int(run.sum()), int(run @ run), 2000, 500) for run in runs])
    assert 0.93 < np.mean((low < 0.0012) & (high > 0.0012)) < 0.985


def test_a_point_can_end_by_time():
    (point,) = error_rates(WIFI, 5, errors=0, frames=10**15, seconds=0.2, jobs=1)
    assert (point.ended_by, point.frame_errors, point.fer_low) == ("seconds", 0, 0)
    assert point.seconds >= 0.2 and point.fer_high == pytest.approx(3.69 / point.frames, rel=0.05)


def test_a_sweep_of_limits_equals_separate_runs():
    swept = error_rates(WIFI, [1, 1.5], errors=20, iterations=[3, 12])
    alone = [Decoder(WIFI.code, DecoderOptions(iterations=limit).settle()) for limit in (3, 12)]
    assert timeless(swept) == timeless(point for one in alone for point in error_rates(one, [1, 1.5], errors=20))
    assert [point.iteration_limit for point in swept] == [3, 3, 12, 12]


@given(st.integers(0, 999), st.integers(1, 9999), st.sampled_from([1, 20, 96, 1792]), st.floats(1e-9, 10))
def test_ranges_cover_the_frames_and_stay_short(first, frames, chunk, seconds_a_frame):
    ranges, reached = Ranges(first, first + frames, chunk=chunk, longest=3 * chunk), first
    while ranges:
        start, size = ranges.take()
        assert start == reached and 0 < size <= min(3 * chunk, max(64, 0.51 / seconds_a_frame))
        ranges.took(size, size * seconds_a_frame)
        reached += size
    assert reached == first + frames
