import numpy as np
import pytest

from ldpcgen.sim.montecarlo import Counts
from ldpcgen.sim.montecarlo.conditions import Limits
from ldpcgen.sim.montecarlo.tally import Tally
from ldpcgen.sim.reproduce import Verdict
from ldpcgen.sim.reproduce.rates import alike, claim, loss, ranking, regression, short
from ldpcgen.sim.reproduce.rows import decibels, value

AGREES, DIFFERS, TOO_DEEP, FAILS = Verdict.AGREES, Verdict.DIFFERS, Verdict.TOO_DEEP, Verdict.FAILS


def point(errors, frames, *, burst=10, ebn0_db=2.0):
    """Frames of 1000 bits."""
    tally = Tally(ebn0_db, 1000, Limits(errors=0))
    wrong = np.arange(frames) < errors
    tally.add(Counts(bit_errors=burst * wrong, iterations=np.ones(frames, int), success=~wrong))
    return tally.point()


@pytest.mark.parametrize(
    ("row", "verdict"),
    [
        (value("", (1, "a"), printed=(1, "a")), AGREES),
        (value("", (1, "a"), printed=(1, "b")), FAILS),
        (value("", (1,), printed=(1, 2)), FAILS),
        (value("", 28, printed=34, reference=28), DIFFERS),
        (value("", 34, printed=34, reference=28), FAILS),
        (value("", None, reference=28), FAILS),
        (decibels("", 1.129, printed=1.1), AGREES),
        (decibels("", 1.131, printed=1.1), FAILS),
        (decibels("", 3.8, printed=float("inf")), FAILS),
        (claim("", point(50, 5000), ber=1e-4), AGREES),
        (claim("", point(50, 5000), ber=5e-5), DIFFERS),
        (claim("", point(0, 5000), ber=1e-6), TOO_DEEP),
        (claim("", point(0, 5000), fer=1e-3), AGREES),
        (claim("", point(1, 5000), fer=1e-4), TOO_DEEP),
        (regression("", point(200, 20_000), errors=200, frames=18_000, ber=1.1e-4), AGREES),
        (regression("", point(200, 20_000), errors=200, frames=12_000), FAILS),
        (regression("", point(200, 12_000), errors=200, frames=20_000), FAILS),
        (regression("", point(200, 12_000), errors=200, frames=20_000, factor=2), AGREES),
        (regression("", point(200, 20_000, burst=20), errors=200, frames=20_000, ber=1e-4), FAILS),
        (regression("", point(0, 100), errors=200, frames=20_000), TOO_DEEP),
        (regression("", point(0, 5000), errors=200, frames=20_000), FAILS),
        (regression("", point(30, 5000), errors=0, frames=5000), FAILS),
        (ranking("", [point(10, 1000), point(90, 1000)], printed=""), AGREES),
        (ranking("", [point(90, 1000), point(10, 1000)], printed=""), DIFFERS),
        (ranking("", [point(10, 1000), point(12, 1000)], printed=""), TOO_DEEP),
        (alike("", [point(100, 1000), point(150, 1000)], printed=""), AGREES),
        (alike("", [point(100, 1000), point(400, 1000)], printed=""), DIFFERS),
    ],
)
def test_verdicts(row, verdict):
    assert row.verdict == verdict


def test_a_gap_is_read_between_the_points():
    def curve(start):
        return [point(1000, 1000, ebn0_db=start), point(10, 1000, ebn0_db=start + 1)]

    row = loss("", curve(1.4), curve(1.0), ber=1e-3, printed_db=0.2)
    assert (row.ours, row.verdict) == ("0.40 dB at BER 1e-3", DIFFERS)
    assert loss("", curve(1.4), curve(1.0), ber=1e-6, printed_db=0.4).verdict == TOO_DEEP


def test_rates_are_written_briefly():
    assert [short(rate) for rate in (1, 0.13, 5e-4, 2.44e-6, 1e-10)] == ["1", "0.13", "5e-4", "2.4e-6", "1e-10"]
