import subprocess
import sys


def test_help_imports_nothing_heavy():
    program = "import sys; from ldpcgen.cli.main import run; run(['--help']); print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", program], check=True, capture_output=True, text=True)
    assert "verilog" in done.stdout
    assert not {"numpy", "numba", "amaranth", "scipy", "matplotlib"} & set(done.stderr.split())


def test_an_unknown_command_is_bad_input(cli):
    outcome = cli("verilgo")
    assert (outcome.status, outcome.out) == (2, "")
    assert "verilgo" in outcome.err
