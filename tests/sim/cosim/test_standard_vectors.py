"""The encoder's Verilog against codewords that other people's encoders made. Our model takes no part."""

import pickle

import pytest

from ldpcgen.gen import generate
from ldpcgen.sim.cosim import Frame, GoldenModel, Packet
from ldpcgen.sim.cosim.script import REPORT_FILE, SCRIPT_FILE, Scene, Script
from ldpcgen.sim.simulators import run_bench
from support.reference_files import needs_shared, rows

VECTORS = [row for row in rows("standards/vectors.tsv") if row["name"].startswith(("wifi", "wimax"))]
QUICK = ("wifi-648-5/6", "wimax-576-3/4a")


def beats(digits, length, per_beat):
    bits = f"{int(digits, 16):0{4 * len(digits)}b}"[:length]
    return tuple(int(bits[start : start + per_beat][::-1], 2) for start in range(0, length, per_beat))


@needs_shared
@pytest.mark.parametrize(
    "name",
    [pytest.param(n, marks=[] if n in QUICK else [pytest.mark.full]) for n in sorted({v["name"] for v in VECTORS})],
)
def test_the_encoder_gives_the_published_codeword(name, tmp_path):
    core = generate(name, tmp_path / "core")
    ports = GoldenModel(core, "encoder").ports
    frames = tuple(
        Frame(
            beats=beats(vector["message"], ports.in_items, ports.in_per_beat),
            expected=Packet(beats=beats(vector["codeword"], ports.out_items, ports.out_per_beat)),
        )
        for vector in VECTORS
        if vector["name"] == name
    )
    script = Script(ports=ports, scenes=(Scene(name="vectors", frames=frames),), seed=0, silent_cycles=10)
    (tmp_path / SCRIPT_FILE).write_bytes(pickle.dumps(script))
    sources = core.simulation_sources("encoder")
    assert run_bench(sources, "ldpc_encoder", "ldpcgen.sim.cosim.bench", "icarus", folder=tmp_path).passed
    report = pickle.loads((tmp_path / REPORT_FILE).read_bytes())
    assert (len(report.ended), report.mismatches, report.fault) == (len(frames), [], None)
