"""The example in the manual runs as printed."""

import re
import shutil

import pytest

from support.faulty_cores import with_fault
from support.reference_files import ROOT

BENCH, RUNNER = re.findall(r"```python\n(# (?:my_bench|run).py.*?)```", (ROOT / "docs/cosim.md").read_text(), re.DOTALL)


def run_example(folder, monkeypatch):
    monkeypatch.chdir(folder)
    (folder / "my_bench.py").write_text(BENCH)
    exec(RUNNER, {})


def test_it_passes_on_a_good_core(tiny_core, tmp_path, monkeypatch):
    shutil.copytree(tiny_core.folder, tmp_path / "core")
    run_example(tmp_path, monkeypatch)


def test_it_fails_on_a_bad_one(tiny_core, tmp_path, monkeypatch):
    with_fault(tiny_core, "decoder", tmp_path / "core", m_axis_tdata="$ ^ (packets == 2)")
    with pytest.raises(AssertionError, match="frame 2: bit 0"):
        run_example(tmp_path, monkeypatch)
