"""The hardware benchmark: a fixed set of decoders, placed and routed."""

from .run import DESIGNS, BenchRow, bench_hardware

__all__ = ["DESIGNS", "BenchRow", "bench_hardware"]
