"""Floating point, the golden model and the Verilog itself, on the same noise."""

from .comparison import Comparison, compare
from .verilog_runner import VerilogRunner

__all__ = ["Comparison", "VerilogRunner", "compare"]
