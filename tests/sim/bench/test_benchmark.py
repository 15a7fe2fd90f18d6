"""That the benchmark reports what it should. The speeds themselves are for an idle machine, not for a test."""

import math

import pytest

from ldpcgen.model import ToolError
from ldpcgen.sim.bench import Ratio
from ldpcgen.sim.bench.yardstick import coded_mbps


@pytest.mark.full
def test_every_ratio_is_printed(cli):
    ratios = cli("bench", "--rounds", 1, "--seconds", 0.05, "--yardstick", "echo 1e9", "--json").json["ratios"]
    assert set(ratios) == {"kernel", "decode", "chain", "spa", "two_jobs", "time_per_edge", "memory", "start_seconds"}
    assert all(0 < ratio["value"] < math.inf for ratio in ratios.values())
    assert (ratios["kernel"]["met"], ratios["memory"]["met"]) == (False, True)


def test_targets():
    def met(value, **target):
        return Ratio(what="", detail="", value=value, **target).met

    assert [met(value, at_least=0.9) for value in (0.89, 0.9, None)] == [False, True, None]
    assert [met(3.1, at_most=3), met(3, at_most=3), met(3)] == [False, True, None]


def test_what_a_yardstick_may_print():
    assert (
        coded_mbps("""echo '{"lanes": 64, "coded_mbps": 812.5}'""")
        == coded_mbps(r"printf 'warming up\n812.5'")
        == 812.5
    )


@pytest.mark.parametrize("command", ["false", "true", "echo fast", "echo 0", "echo {}", "./no-such-program"])
def test_a_broken_yardstick(command):
    with pytest.raises(ToolError, match="yardstick"):
        coded_mbps(command)
