"""`decode` and `encode` on the virtual board."""

import numpy as np
import pytest

from ldpcgen import boards
from ldpcgen.model import InputError


@pytest.fixture(scope="module")
def port(odd_core):
    with boards.VirtualBoard(odd_core) as board:
        yield board.port


@pytest.mark.parametrize("index", [0, 1])
def test_frames_come_back_as_the_model_gives_them(odd_core, port, index):
    code, rng = odd_core.spec.codes[index], np.random.default_rng(index)
    messages = rng.integers(2, size=(6, code.k), dtype=np.uint8)
    sent = code.transmit(code.encode(messages))
    llrs = 4 * (1 - 2.0 * sent + np.linspace(0.1, 2, 6)[:, None] * rng.normal(size=sent.shape))
    with boards.open_board(odd_core, port, code=code.name, timeout=30) as board:
        assert np.array_equal(board.encode(messages), sent)
        assert np.array_equal(board.encode(messages[0]), sent[0])
        theirs, single = board.decode(llrs), board.decode(odd_core.spec.settings.arithmetic.to_port(llrs[5]))
        for bad in (llrs * np.nan, np.full(code.transmitted, 128)):
            with pytest.raises(InputError, match="LLRs must be"):
                board.decode(bad)
    ours = odd_core.golden(index).decode(llrs)
    assert set(ours.success) == {False, True}
    for field in ("message", "success", "iterations"):
        assert np.array_equal(getattr(theirs, field), getattr(ours, field))
    assert np.array_equal(theirs.output, ours.posterior.clip(-128, 127))
    assert np.array_equal(single.message, ours.message[5])


def test_decode_on_port_sim_writes_the_same_file(cli, odd_core, tmp_path):
    np.save(tmp_path / "in.npy", np.random.default_rng(0).normal(1, 2, (3, odd_core.spec.codes[1].transmitted)))
    for name, port in (("model.txt", ()), ("board.txt", ("--port", "sim"))):
        outcome = cli("decode", odd_core.folder, "--code", "cut", tmp_path / "in.npy", "-o", tmp_path / name, *port)
        assert outcome.status == 0
    assert (tmp_path / "board.txt").read_text() == (tmp_path / "model.txt").read_text()


def test_encode_on_a_port_writes_the_same_file(cli, odd_core, port, tmp_path):
    np.save(tmp_path / "in.npy", np.random.default_rng(0).integers(2, size=(3, odd_core.spec.codes[1].k)))
    for name, where in (("model.txt", ()), ("board.txt", ("--port", port))):
        outcome = cli("encode", odd_core.folder, "--code", "cut", tmp_path / "in.npy", "-o", tmp_path / name, *where)
        assert outcome.status == 0
    assert (tmp_path / "board.txt").read_text() == (tmp_path / "model.txt").read_text()


def test_each_design_refuses_the_others_work(cli, odd_core, port, tester_port):
    outcome = cli("ber", odd_core.folder, "--code", "cut", "--ebn0", 1, "--port", port)
    assert (outcome.status, "has no tester" in outcome.err, "bitstream --tester" in outcome.err) == (2, True, True)
    with pytest.raises(InputError, match="is the tester"):
        boards.open_board(odd_core, tester_port, code="cut", timeout=30)
