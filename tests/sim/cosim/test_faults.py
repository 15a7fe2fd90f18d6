"""Every check of cosim fails on a core that deserves it."""

import shutil
from pathlib import Path

import pytest

from ldpcgen.sim.cosim import cosimulate
from support.faulty_cores import with_fault


def test_wrong_data_is_counted_named_and_traced(cli, tiny_core, tmp_path):
    core = with_fault(tiny_core, "decoder", tmp_path / "a b", m_axis_tdata="$ ^ ((packets == 3 && beats == 1) << 2)")
    outcome = cli("cosim", core.folder, "--only", "decoder", "--frames", 12, "--seed", 77, "--json")
    result, failure = outcome.json["decoder"], outcome.json["decoder"]["failure"]
    assert (outcome.status, outcome.json["passed"], result["frames"], result["mismatches"]) == (1, False, 12, 1)
    assert (failure["frame"], failure["bit"], failure["seed"]) == (3, core.spec.decoder.out_per_beat + 2, 77)
    waveform = Path(failure["waveform"])
    assert waveform.parent == core.folder / "cosim"
    times = [int(line[1:]) for line in waveform.read_text().splitlines() if line[:1] == "#" and line[1:].isdigit()]
    assert "m_axis_tdata" in waveform.read_text()
    assert 0 < times[0] < times[-1], "the trace starts near the wrong frame"


def test_every_wrong_frame_counts_and_the_text_names_the_first(cli, tiny_core, tmp_path):
    core = with_fault(tiny_core, "encoder", tmp_path / "core", m_axis_tdata="$ ^ (beats == 0)")
    outcome = cli("cosim", core.folder, "--sim", "icarus", "--only", "encoder", "--frames", 9, "--waveforms", tmp_path)
    assert outcome.status == 1
    assert outcome.out.splitlines()[2].split()[:3] == ["encoder", "9", "9"]
    assert "encoder: frame 0 (random, back to back), seed 0: bit 0 is" in outcome.out
    assert (tmp_path / "ldpc_encoder-seed0.fst").stat().st_size > 500


@pytest.mark.parametrize("simulator", ["verilator", "icarus"])
def test_a_hung_core_times_out(cli, tiny_core, tmp_path, simulator):
    core = with_fault(tiny_core, "encoder", tmp_path / "core", m_axis_tvalid="$ && packets < 2")
    outcome = cli("cosim", core.folder, "--sim", simulator, "--only", "encoder", "--frames", 6, "--json")
    result = outcome.json["encoder"]
    assert (outcome.status, result["mismatches"], result["failure"]["frame"]) == (1, 4, 2)
    assert result["failure"]["problem"].startswith("time-out: no whole packet")
    assert result["cycles_per_frame"] is None


def test_a_design_that_stops_time_meets_the_deadline(tiny_core, tmp_path):
    spin = "reg spin = 0; always @(spin or beats) if (beats == 1) spin <= !spin;"
    core = with_fault(tiny_core, "encoder", tmp_path / "core", extra=spin)
    result = cosimulate(core, simulator="icarus", only="encoder", frames=3, timeout_seconds=3)
    assert not result.passed
    assert "stood still for 3 s" in result.modules["encoder"].failure.problem


ONCE = "reg once = 1; always @(posedge clk) if (!rst) once <= 0;"
AFTER_REST = "reg [15:0] rest = 0; always @(posedge clk) rest <= s_axis_tvalid || good_m_axis_tvalid ? 0 : rest + 1;"
FAULTS = {
    "misframed flag": ("decoder", {"m_axis_tuser": "$ & 16'hfffd"}, "early tlast", "misframed flag is 0"),
    "success": ("decoder", {"m_axis_tuser": "$ | 16'd1"}, "", "success is 1 and should be 0"),
    "tlast ignored": ("encoder", {"s_axis_tlast": "1'b0"}, "misplaced tlast", ""),
    "padding": ("encoder", {"m_axis_tdata": "$ | 8'h80"}, "", "padding of beat 0"),
    "no tlast": ("encoder", {"m_axis_tlast": "1'b0"}, "", "time-out"),
    "never ready": ("encoder", {"s_axis_tready": "1'b0", "s_axis_tvalid": "1'b0"}, "", "time-out"),
    "stall ignored": ("encoder", {"m_axis_tready": "1'b1"}, "back-pressure", "changed while the output was stalled"),
    "gaps ignored": ("encoder", {"s_axis_tvalid": "$ || packets == 5"}, "", ""),
    "valid waits for ready": ("encoder", {"m_axis_tvalid": "$ && m_axis_tready"}, "", "time-out"),
    "X out": ("encoder", {"m_axis_tdata": "beats == 2 ? 'bx : $"}, "", "m_axis_tdata is X"),
    "X ready": ("encoder", {"s_axis_tready": "packets == 1 ? 1'bx : $"}, "", "s_axis_tready is X"),
    "reset ignored": ("encoder", {"rst": "$ && once", "extra": ONCE}, "after a reset", ""),
    "extra packet": (
        "encoder",
        {"m_axis_tvalid": "$ || rest == 20", "m_axis_tlast": "$ || rest == 20", "extra": AFTER_REST},
        "",
        "extra packet",
    ),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_is_found_with_one_frame_asked_for(tiny_core, tmp_path, name):
    role, changes, case, problem = FAULTS[name]
    core = with_fault(tiny_core, role, tmp_path / "core", **changes)
    result = cosimulate(core, simulator="icarus", only=role, frames=1).modules[role]
    assert result.mismatches == 1
    assert case in result.failure.case
    assert problem in result.failure.problem


def test_the_wrapper_itself_is_no_fault(tiny_core, tmp_path):
    core = with_fault(tiny_core, "encoder", tmp_path / "core")
    assert cosimulate(core, simulator="icarus", only="encoder", frames=1).passed
    assert not (core.folder / "cosim").exists()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--frames", 0], "--frames must be 1 to"),
        (["--frames", 10**9], "--frames must be 1 to"),
        (["--seed", -1], "--seed"),
        (["--timeout", "nan"], "--timeout"),
        (["--sim", "vcs"], "verilator"),
    ],
)
def test_bad_options_are_refused(cli, tiny_core, options, words):
    outcome = cli("cosim", tiny_core.folder, *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


@pytest.mark.parametrize("simulator", ["verilator", "icarus"])
def test_a_damaged_core_is_refused(cli, tiny_core, tmp_path, simulator):
    assert "not a core folder" in cli("cosim", tmp_path).err
    verilog = shutil.copytree(tiny_core.folder, tmp_path / "core") / "ldpc_encoder.v"
    for damage, words in [
        (lambda: verilog.write_text("module ldpc_encoder(input clk;"), "ldpc_encoder.v:1"),
        (lambda: verilog.write_text("module ldpc_encoder(input clk, input rst); endmodule"), "s_axis_tdata"),
        (verilog.unlink, "ldpc_encoder.v is missing"),
    ]:
        damage()
        outcome = cli("cosim", verilog.parent, "--sim", simulator, "--only", "encoder")
        assert outcome.status == 2
        assert words in outcome.err
        assert len(outcome.err.splitlines()) <= 2
