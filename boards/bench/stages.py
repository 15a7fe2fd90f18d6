"""Where a decoder's LUTs go."""

import json
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...gen import Core
from ..board import Board
from ..flow.cache import remembered
from ..flow.run import SCRIPT, yosys_script
from ..flow.tools import Tool

_SITES = {"LUT4": 1, "CCU2C": 2, "TRELLIS_DPR16X4": 6}
"""The LUT4 sites that each ECP5 cell takes."""
_STAGES = {
    "checker": ("checker",),
    "lanes": ("lane_",),
    "rotators": ("rotator", "sum_rotator"),
    "column writers": ("writer", "sum_writer"),
    "planner": ("planner", "requests"),
    "input and output": ("inlet", "outlet", "loader", "unloader", "in_order", "out_order"),
}
"""By the instance names of the modules that make them up. The outermost name decides."""
_REST = "multiplexers and addresses"


@dataclass(frozen=True)
class _Stages:
    luts: dict[str, int]


def luts_by_stage(core: Core, board: Board, *, native: bool = False) -> dict[str, int]:
    """From a synthesis that keeps the modules apart. It misses what flattening saves, and the ends of carry chains."""
    source, top, yosys = core.verilog("decoder"), core.module_name("decoder"), Tool("yosys", native)
    command = " ".join([*board.family.synth_command, "-noflatten"])
    files = {
        source.name: source.read_bytes(),
        SCRIPT: yosys_script([source.name], command, top, ["write_json kept.json"]),
    }

    def compute() -> _Stages:
        with tempfile.TemporaryDirectory(prefix="ldpcgen-") as scratch:
            for name, content in files.items():
                Path(scratch, name).write_bytes(content)
            for _ in yosys.run(["-q", "-s", SCRIPT], Path(scratch)):
                pass
            modules = json.loads(Path(scratch, "kept.json").read_bytes())["modules"]
        totals = Counter[str]()
        for stage, sites in _cells(modules, top, None):
            totals[stage] += sites
        return _Stages(dict(totals.most_common()))

    return remembered(_Stages, [sorted(files.items()), yosys.version(), _STAGES], compute, again=False).luts


def _cells(modules: dict[str, Any], module: str, stage: str | None) -> Iterator[tuple[str, int]]:
    for name, cell in modules[module]["cells"].items():
        if cell["type"] in _SITES:
            yield stage or _REST, _SITES[cell["type"]]
        elif cell["type"] in modules and "blackbox" not in modules[cell["type"]]["attributes"]:
            own = next((title for title, prefixes in _STAGES.items() if name.startswith(prefixes)), None)
            yield from _cells(modules, cell["type"], stage or own)
