from dataclasses import replace

import numpy as np
import pytest

from ldpcgen.hdl.encoders.sraa import SraaEncoder, SraaPlan
from ldpcgen.hdl.streams.format import StreamFormat
from ldpcgen.model import load_code
from ldpcgen.model.encoders.qc_generator import qc_generator
from ldpcgen.model.encoders.sraa import Sraa
from ldpcgen.model.transmission import Transmission
from support.encoder_codes import AWKWARD_CODES, VECTORS, heavy_code
from support.reference_files import needs_shared
from support.streams import exchange


def run(plan, messages, *, seed=None, cut=None):
    """The transmitted bits of each frame, and the clock of its last beat. Frame ``cut`` ends after one beat."""
    code, dut = plan.sraa.code, SraaEncoder(plan)
    inward, outward = StreamFormat(1, plan.in_per_beat, code.k), StreamFormat(1, plan.out_per_beat, code.transmitted)
    sent = []
    for number, message in enumerate(messages):
        beats = inward.pack(message)[: 1 if number == cut else None]
        sent += [{"data": beat, "last": i == len(beats) - 1} for i, beat in enumerate(beats)]

    def ports(side, name):
        return getattr(dut, f"{'s' if side == 'i' else 'm'}_axis_t{name}")

    got = exchange(dut, sent, len(messages) * outward.beats, fields=["data", "last"], seed=seed, ports=ports)
    assert [beat["last"] for beat in got] == [(i + 1) % outward.beats == 0 for i in range(len(got))]
    frames = [got[first : first + outward.beats] for first in range(0, len(got), outward.beats)]
    return [outward.unpack([beat["data"] for beat in frame]) for frame in frames], [f[-1]["clock"] for f in frames]


def shapes():
    for name, code in AWKWARD_CODES.items():
        z = qc_generator(code).z
        for lanes, widths in {(1, None), (min(4, z), None), (z, None), (min(2, z), (8, 3))}:
            yield name, lanes, widths or (lanes, lanes)


def check(code, lanes, widths):
    plan = SraaPlan(Sraa(code, lanes), in_per_beat=widths[0], out_per_beat=widths[1])
    messages = np.random.default_rng(lanes).integers(2, size=(5, code.k), dtype=np.uint8)
    words, ends = run(plan, messages)
    assert np.array_equal(words, code.transmit(code.encode(messages)))
    cycles, latency = plan.timing
    assert ends[0] < latency
    assert max(np.diff(ends)) <= cycles

    words, _ = run(plan, messages, seed=lanes + code.n, cut=1)
    messages[1, widths[0] :] = 0
    assert np.array_equal(words, code.transmit(code.encode(messages)))


@pytest.mark.parametrize(("name", "lanes", "widths"), sorted(shapes()))
def test_equals_the_model_and_keeps_its_stated_timing(name, lanes, widths):
    check(AWKWARD_CODES[name], lanes, widths)


@pytest.mark.full
@pytest.mark.parametrize("seed", range(150))
def test_random_codes_transmissions_and_widths(seed):
    rng = np.random.default_rng(seed)
    code = heavy_code(seed, z=int(rng.integers(3, 24)), rows=int(rng.integers(1, 5)), columns=7)
    columns = rng.permutation(code.n)[: rng.choice([0, 3, code.circulant])].tolist()
    cut = Transmission(punctured=tuple(columns[::2]), shortened=tuple(columns[1::2]), padding=seed % 3)
    code = replace(code, transmission=cut)
    lanes = int(rng.integers(qc_generator(code).z)) + 1
    check(code, lanes, rng.choice([lanes, lanes, 1, 8, 32], 2).tolist())


@pytest.mark.parametrize("lanes", [1, 9])
def test_timing_is_exact_when_the_lanes_divide_the_circulant(lanes):
    code = load_code("wifi-648-1/2")
    plan = SraaPlan(Sraa(code, lanes), in_per_beat=lanes, out_per_beat=lanes)
    messages = np.random.default_rng(0).integers(2, size=(2, code.k), dtype=np.uint8)
    words, ends = run(plan, messages)
    assert np.array_equal(words, code.encode(messages))
    assert (ends[1] - ends[0], ends[0] + 1) == plan.timing
    assert plan.timing[0] == 648 // lanes + 1


@needs_shared
@pytest.mark.parametrize(("name", "message", "codeword"), VECTORS)
def test_published_vectors(name, message, codeword):
    code = load_code(name)
    (word,), _ = run(SraaPlan(Sraa(code, 12), in_per_beat=12, out_per_beat=12), [message[: code.k]])
    assert np.array_equal(word, codeword[: code.n])
