"""Icarus Verilog and Verilator: finding them, building any Verilog files, and running a cocotb bench on those."""

from .bench import BenchResult, run_bench
from .tools import SIMULATORS, Simulator, find_simulator

__all__ = ["SIMULATORS", "BenchResult", "Simulator", "find_simulator", "run_bench"]
