from dataclasses import replace

import pytest

from ldpcgen import boards
from ldpcgen.gen import CoreOptions, generate
from support.structured_codes import cut, staircase_code


@pytest.fixture(scope="session")
def odd_core(tmp_path_factory):
    """Two small codes, one punctured, shortened and padded, behind every port option that moves a bit."""
    codes = [staircase_code(5), replace(cut(staircase_code(5, seed=1)), name="cut")]
    widths = {"decoder_in": 3, "decoder_out": 2, "encoder_in": 8, "encoder_out": 16}
    options = CoreOptions(bit_order="msb", id_bits=3, output="codeword", soft=True, frames_in_flight=1, **widths)
    return generate(codes, tmp_path_factory.mktemp("boards") / "odd core", options)


@pytest.fixture(scope="session")
def tester_port(odd_core):
    with boards.VirtualBoard(odd_core, tester=True) as board:
        yield board.port
