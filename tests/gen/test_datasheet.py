import re
from pathlib import Path

import pytest

from ldpcgen.gen import CoreOptions, generate
from ldpcgen.model import DecoderOptions
from ldpcgen.sim.simulators import run_bench
from support.random_codes import random_qc_code


@pytest.mark.parametrize(("role", "slots"), [("decoder", 1), ("decoder", 3), ("encoder", 1)])
def test_the_stated_fifo_is_enough_and_a_faster_source_overflows_it(role, slots, tmp_path):
    options = CoreOptions(frames_in_flight=slots, decoder=DecoderOptions(iterations=3))
    core = generate(random_qc_code(11), tmp_path, options)
    section = (core.folder / "datasheet.md").read_text().split(f"## `ldpc_{role}`")[1]
    beats = int(re.search(r"items in (\d+) beats", section)[1])
    period, depth = map(int, re.search(r"every (\d+) clocks. It needs a FIFO of (\d+) beats", section).groups())

    def holds(period):
        facts = {"BEATS": str(beats), "PERIOD": str(period), "DEPTH": str(depth)}
        bench = Path(__file__).with_name("paced_bench.py")
        return run_bench(
            [core.verilog(role)], f"ldpc_{role}", bench, "icarus", folder=tmp_path, environment=facts
        ).passed

    assert holds(period)
    assert not holds(max(beats, period // 4))
