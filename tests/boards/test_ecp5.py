import re

import pytest
from amaranth import Signal
from hypothesis import given
from hypothesis import strategies as st

from ldpcgen.boards import find_board
from ldpcgen.boards.families.ecp5 import Ecp5
from ldpcgen.boards.flow.tools import Tool
from ldpcgen.boards.gateware.top import top_pins


@pytest.mark.parametrize(("reference", "mhz"), [(25, 100), (25, 133.33), (25, 110), (25, 12.5), (25, 175), (12, 48)])
def test_the_pll_is_set_as_ecppll_sets_it(tmp_path, reference, mhz):
    list(Tool("ecppll", native=False).run(["-i", str(reference), "-o", str(mhz), "-f", "pll.v"], tmp_path))
    text = (tmp_path / "pll.v").read_text()
    ours = Ecp5().pll(reference, mhz).instance(0, Signal(), Signal())
    for name, value in ours.parameters.items():
        assert re.search(rf'\.{name}\("?{value}"?\)', text), name
    for name, value in ours.attrs.items():
        assert f'{name}="{value}"' in text
    assert len(ours.attrs) == 4


@given(st.floats(10.5, 400))
def test_the_pll_stays_in_its_ranges_and_close_below_the_wanted_clock(mhz):
    pll = Ecp5().pll(25, mhz)
    assert mhz - 25 / 5 < pll.mhz <= mhz + 0.005
    assert 400 <= pll.mhz * pll.output_divider <= 800


def test_the_ulx3s_pins():
    board = find_board("ULX3S-85F")
    lines = board.family.constraints(top_pins(board.platform())).splitlines()
    assert {
        'LOCATE COMP "oscillator" SITE "G2";',
        'FREQUENCY PORT "oscillator" 25000000 HZ;',
        'LOCATE COMP "uart_rx" SITE "M1";',
        'LOCATE COMP "uart_tx" SITE "L4";',
        'IOBUF PORT "uart_tx" IO_TYPE=LVCMOS33;',
    } <= set(lines)
