import os
import shlex
import subprocess
from pathlib import Path

import pytest

MAKEFILE = Path(__file__).parent.parent / "Makefile"


def planned(folder, *arguments):
    """The arguments of each call of ldpcgen that make would run in ``folder``."""
    command = ["make", "-n", "-f", MAKEFILE, "-o", "setup", *arguments]
    done = subprocess.run(command, cwd=folder, env={"PATH": os.environ["PATH"]}, check=True, capture_output=True)
    return [shlex.split(line)[1:] for line in done.stdout.decode().splitlines() if line.startswith(".venv/bin/ldpcgen")]


@pytest.mark.parametrize(
    ("code", "core"),
    [
        ("wifi-648-1/2", "build/wifi-648-1_2"),
        ("eg:m=2,s=5", "build/eg_m2,s5"),
        ("my codes/Ann's h.alist", "build/Ann's_h.alist"),
        ("my codes/", "build/my_codes"),
    ],
)
def test_any_code_gets_a_folder_of_its_own(tmp_path, code, core):
    (tmp_path / "my codes").mkdir()
    (tmp_path / "my codes/Ann's h.alist").touch()
    assert planned(tmp_path, "verilog", f"CODE={code}") == [["verilog", code, "-o", core]]


def test_a_named_core_is_not_overwritten_by_the_default_one(tmp_path):
    def commands(*arguments):
        return [call[0] for call in planned(tmp_path, "ber", "CORE=my core", *arguments)]

    assert commands() == ["verilog", "ber"]
    (tmp_path / "my core").mkdir()
    (tmp_path / "my core/manifest.json").touch()
    assert commands() == ["ber"]
    assert commands("CODE=eg-15-7") == commands("OPTIONS=--lean") == ["verilog", "ber"]
