"""Checking a core's Verilog against its golden model, and the parts for doing so in a cocotb bench of your own."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .driver import CoreDriver, StreamFault
    from .frames import Frame, Packet, Ports
    from .golden import GoldenModel
    from .results import CosimResult, Failure, ModuleResult
    from .run import cosimulate
    from .scoreboard import Mismatch, Scoreboard

__all__ = [
    "CoreDriver",
    "CosimResult",
    "Failure",
    "Frame",
    "GoldenModel",
    "Mismatch",
    "ModuleResult",
    "Packet",
    "Ports",
    "Scoreboard",
    "StreamFault",
    "cosimulate",
]


def __getattr__(name: str) -> Any:
    """Import on demand, because the Python inside a simulator should not wait for numpy and numba."""
    if name in __all__:
        for part in ("frames", "scoreboard", "results", "golden", "run", "driver"):
            module = importlib.import_module(f"{__name__}.{part}")
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
