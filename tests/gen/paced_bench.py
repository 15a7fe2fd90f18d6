"""A source that cannot pause, behind a FIFO of the data sheet's depth."""

import os
from collections import deque

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import RisingEdge


@cocotb.test()
async def the_fifo_never_overflows(dut):
    beats, period, depth = (int(os.environ[name]) for name in ("BEATS", "PERIOD", "DEPTH"))
    rng, fifo, frames = np.random.default_rng(0), deque(), 0
    dut.rst.value, dut.s_axis_tvalid.value, dut.m_axis_tready.value = 1, 0, 1
    Clock(dut.clk, 10, "ns").start()
    for _ in range(2):
        await RisingEdge(dut.clk)
    dut.rst.value = 0
    for clock in range(24 * period):
        if clock % period < beats:
            fifo.append((int.from_bytes(rng.bytes(len(dut.s_axis_tdata) // 8), "little"), clock % period == beats - 1))
        assert len(fifo) <= depth
        dut.s_axis_tvalid.value = bool(fifo)
        dut.s_axis_tdata.value, dut.s_axis_tlast.value = fifo[0] if fifo else (0, 0)
        await RisingEdge(dut.clk)
        if fifo and dut.s_axis_tready.value:
            fifo.popleft()
        frames += bool(dut.m_axis_tvalid.value and dut.m_axis_tlast.value)
    assert frames >= 12
