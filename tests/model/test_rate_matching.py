import hashlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ldpcgen.model import InputError, LdpcgenWarning, RateMatcher

# k, E, redundancy version and bits a symbol; then, from py3gpp 0.6.0 on `pattern`, the code of nrDLSCHInfo and
# digests of nrRateMatchLDPC and nrRateRecoverLDPC.
PY3GPP = [
    (40, 120, 0, 2, "nr-bg2-7", "cded2fbe85db", "48b65a523fd7"),
    (192, 1200, 1, 4, "nr-bg2-32", "591879b2573d", "87294f207470"),
    (308, 360, 2, 1, "nr-bg2-40", "98c3968abf37", "146bc3d2faad"),
    (309, 400, 3, 8, "nr-bg1-15", "e1b4d7842f0d", "3ebe989512c0"),
    (561, 4200, 3, 6, "nr-bg2-64", "34abec4185cf", "e5d97cd2ca88"),
    (1000, 1200, 1, 2, "nr-bg1-48", "d66748ad7ce3", "3dcc2c201a91"),
    (1000, 3000, 2, 6, "nr-bg2-104", "4a30f922085e", "20a9c0d2975c"),
    (3840, 5760, 0, 8, "nr-bg2-384", "af54253530e2", "e5c5ae186801"),
    (4000, 14000, 2, 4, "nr-bg1-192", "8311db7dd067", "451b41eec359"),
    (8448, 9600, 0, 6, "nr-bg1-384", "c0437d804c4b", "59efec13a938"),
]


def pattern(length):
    return np.frombuffer(hashlib.shake_128(b"ldpcgen").digest(length), np.uint8)


def digest(values):
    return hashlib.sha256(np.asarray(values, "<f8").tobytes()).hexdigest()[:12]


@pytest.mark.parametrize(("k", "e", "rv", "bits", "name", "sent", "recovered"), PY3GPP)
def test_against_py3gpp(k, e, rv, bits, name, sent, recovered):
    matcher = RateMatcher.choose(k, k / e)
    assert matcher.code.name == name
    assert digest(matcher.match(pattern(k) & 1, e, rv=rv, modulation_bits=bits)) == sent
    assert digest(matcher.recover(pattern(e) - 127.5, e, rv=rv, modulation_bits=bits)) == recovered


@given(st.integers(4, 300), st.sampled_from([1, 2]), st.integers(0, 3), st.integers(21, 70), st.integers(1, 400))
def test_a_limited_buffer_against_the_standards_loops(k, graph, rv, blocks, symbols):
    z = RateMatcher(k=k, base_graph=graph).z
    columns, message_columns, starts = {1: (66, 22, (0, 17, 33, 56)), 2: (50, 10, (0, 13, 25, 43))}[graph]
    size = min(blocks * z + 1, columns * z)
    place, selected = starts[rv] * size // (columns * z) * z, []
    while len(selected) < 4 * symbols:
        if not k <= place % size + 2 * z < message_columns * z:
            selected.append(place % size)
        place += 1
    matcher = RateMatcher(k=k, base_graph=graph, buffer=blocks * z + 1)
    expected = [selected[i * symbols + j] for j in range(symbols) for i in range(4)]
    assert matcher.positions(4 * symbols, rv=rv, modulation_bits=4).tolist() == expected


def test_bits_given_as_llrs_draw_a_warning():
    with pytest.warns(LdpcgenWarning, match="only 0 and 1"):
        RateMatcher.choose(40, 0.5).recover(pattern(80) & 1, 80)


def test_opposite_infinities_cancel():
    matcher = RateMatcher.choose(40, 0.5)
    first = matcher.recover(np.full(80, np.inf), 80)
    combined = matcher.recover(np.full(80, -np.inf), 80, earlier=first)
    assert sorted(combined[combined != 0]) == [np.inf] * matcher.fillers


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: RateMatcher.choose(9000, 0.5), "split the transport block"),
        (lambda: RateMatcher.choose(100, float("nan")), "rate must be above 0"),
        (lambda: RateMatcher.choose(100, 0.5, buffer=50), "holds no parity"),
        (lambda: RateMatcher.choose(100, 0.5).positions(201, modulation_bits=2), "multiple of 2"),
        (lambda: RateMatcher.choose(100, 0.5).positions(200, rv=4), "0 to 3"),
        (lambda: RateMatcher.choose(100, 0.5).recover([np.nan] * 9, 9), "NaN"),
        (lambda: RateMatcher.choose(40, 0.5).recover(-np.ones((2, 9)), 9, earlier=np.ones((3, 350))), "2 frames"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_two_transmissions_decode_where_one_does_not(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    np.save("blocks.npy", blocks := rng.integers(2, size=(4, 200)))
    options = ["--k", 200, "--e", 300, "--modulation", "16qam"]
    for rv in (0, 2):
        assert cli("rate-match", "blocks.npy", "-o", "sent.npy", *options, "--rv", rv).status == 0
        np.save(f"{rv}.npy", 2 / 0.8 * (1.0 - 2 * np.load("sent.npy") + rng.normal(0, 0.8**0.5, (4, 300))))
    for inputs, decodes in ((["0.npy"], False), (["0.npy", "2.npy", "--rv", 0, "--rv", 2], True)):
        name = cli("rate-recover", *inputs, "-o", "llrs.npy", *options, "--json").json["name"]
        assert cli("decode", name, "llrs.npy", "-o", "out.npy", "--iterations", 30).status == 0
        assert np.array_equal(np.load("out.npy")[:, :200], blocks) == decodes
