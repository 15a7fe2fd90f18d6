"""A cocotb bench that touches only a top level's three pins. It sends each burst of bytes and records what returns."""

import json
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge, Timer


async def listen(line, bit_ps, heard):
    while True:
        await FallingEdge(line)
        await Timer(bit_ps // 2, "ps")
        levels = [int(line.value)]
        for _ in range(9):
            await Timer(bit_ps, "ps")
            levels.append(int(line.value))
        assert (levels[0], levels[9]) == (0, 1), "a start or stop bit is wrong"
        heard.append(sum(level << place for place, level in enumerate(levels[1:9])))


@cocotb.test()
async def exchange(dut):
    script = json.loads(Path("script.json").read_text())
    bit_ps, heard, answers = round(1e12 / script["baud"]), bytearray(), []
    dut.uart_rx.value = 1
    Clock(dut.oscillator, script["oscillator_ps"], "ps").start()
    await Timer(3, "us")
    assert dut.uart_tx.value == 1
    cocotb.start_soon(listen(dut.uart_tx, bit_ps, heard))
    for burst in script["bursts"]:
        for byte in bytes.fromhex(burst):
            for level in [0, *(byte >> place & 1 for place in range(8)), 1]:
                dut.uart_rx.value = level
                await Timer(bit_ps, "ps")
        count = None
        while count != len(heard):
            count = len(heard)
            await Timer(script["quiet_bits"] * bit_ps, "ps")
        answers.append(heard.hex())
        heard.clear()
    Path("answers.json").write_text(json.dumps(answers))
