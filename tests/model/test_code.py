import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from ldpcgen.model import Code, InputError, Transmission, load_code
from support.random_codes import random_qc_code

HAMMING = Code(name="hamming", h=[[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]])
TRIMMED = replace(HAMMING, transmission=Transmission(punctured=(5,), shortened=(0,), padding=2))
HEAVY = Code.from_circulants([(0, 0, 0), (0, 0, 3), (0, 1, 1), (0, 1, 2)], rows=1, columns=2, z=7, name="heavy")


def test_a_word_and_a_batch():
    assert HAMMING.encode([1, 0, 0, 0]).tolist() == [1, 0, 0, 0, 1, 1, 0]
    assert HAMMING.encode([[0, 0, 0, 1]]).tolist() == [[0, 0, 0, 1, 1, 1, 1]]
    assert HAMMING.encode(np.zeros((0, 4))).shape == (0, 7)
    assert HAMMING.satisfies(HAMMING.encode(np.eye(4)))
    assert not HAMMING.satisfies([1, 0, 0, 0, 0, 0, 0])


def test_puncturing_shortening_and_padding():
    assert (TRIMMED.k, TRIMMED.rank, TRIMMED.transmitted) == (3, 3, 7)
    assert TRIMMED.transmit(TRIMMED.encode([0, 0, 1])).tolist() == [0, 0, 1, 1, 1, 0, 0]
    received = TRIMMED.receive(np.arange(1, 8, dtype=np.int8)[None], known=127)
    assert (received.dtype, received.tolist()) == (np.int8, [[127, 1, 2, 3, 4, 0, 5]])


def test_chosen_message_columns():
    with pytest.raises(InputError, match="tie its message columns"):
        replace(HAMMING, message_columns=(0, 1, 3, 4)).checked()
    for columns in [(2, 4, 5, 6), (4, 6)]:
        code = replace(HAMMING, message_columns=columns)
        words = code.encode(np.eye(len(columns)))
        assert code.satisfies(words)
        assert np.array_equal(words[:, columns], np.eye(len(columns)))


def test_the_circulant_is_the_declared_size_else_the_largest_that_fits():
    wifi = load_code("wifi-648-1/2")
    assert Code(name="bare", h=wifi.h).circulants == wifi.circulants
    assert Code(name="reordered", h=wifi.h[:, [1, 0, *range(2, 648)]]).circulant == 1
    pairs = np.tile(np.eye(12), 2)
    assert (Code(name="pairs", h=pairs).circulant, Code(name="pairs", h=pairs, z=4).circulant) == (12, 4)


def test_the_matrix_is_copied_and_tidied():
    given_h = sparse.csr_array(([1.0, 0.0, 1.0], [2, 1, 0], [0, 3]), shape=(1, 3))
    code = Code(name="untidy", h=given_h)
    assert (code.h.indices.tolist(), code.h.dtype, given_h.indices.tolist()) == ([0, 2], np.uint8, [2, 1, 0])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"h": [[1, 256]]}, "holds 256 in row 0, column 1"),
        ({"h": [[1, np.nan]]}, "holds nan"),
        ({"h": [[0, 0]]}, "all zeros"),
        ({"h": [1, 1]}, "two-dimensional"),
        ({"h": [[1, 1], [1]]}, "differ in length"),
        ({"h": np.eye(3)}, "k = 0"),
        ({"z": 3}, "not made of circulants of size 3"),
        ({"encoder_checks": [(0, 7)]}, "checked column 7"),
        ({"message_columns": (7,)}, "message column 7"),
        ({"transmission": Transmission(punctured=(-1,))}, "punctured column -1"),
        ({"transmission": Transmission(punctured=range(7))}, "nothing would be sent"),
        ({"transmission": Transmission(shortened=range(4))}, "k = 0.*shorten fewer"),
    ],
)
def test_bad_codes_are_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        replace(HAMMING, **change).checked()


@pytest.mark.parametrize("messages", [[1, 0, 1], [1, 0, 1, 2], [1, 0, 1, 0.5], [[1, 0, 1, 1], [1]], "1011", 1])
def test_bad_messages_are_refused(messages):
    with pytest.raises(InputError, match="message bits"):
        HAMMING.encode(messages)


@pytest.mark.parametrize(
    "code", [HAMMING, TRIMMED, HEAVY, replace(HAMMING, message_columns=(4, 6)), random_qc_code(1)], ids=repr
)
def test_json_and_pickle_keep_the_codewords(code):
    sent = code.transmit(code.encode(np.eye(code.k)))
    for copy in (Code.from_dict(json.loads(json.dumps(code.to_dict()))), pickle.loads(pickle.dumps(code))):
        assert (copy.name, copy.circulants, copy.transmission) == (code.name, code.circulants, code.transmission)
        assert np.array_equal(copy.transmit(copy.encode(np.eye(code.k))), sent)


@pytest.mark.parametrize(
    "damage",
    [
        {"n": 15},
        {"n": 10**12},
        {"m": "7"},
        {"circulant": 0},
        {"circulants": [[0, 2, 0]]},
        {"circulants": [[0, 0, 1], [0, 0, 1]]},
        {"punctured": [[3, 99]]},
        {"punctured": [[5, 3]]},
        {"punctured": [[0, 1]], "shortened": [[0, 1]]},
        {"message_positions": [[0, 14]]},
        {"message_positions": []},
    ],
    ids=str,
)
def test_a_damaged_record_is_refused(damage):
    with pytest.raises(InputError, match="stored code is damaged"):
        Code.from_dict(HEAVY.to_dict() | damage)


@given(st.sampled_from(sorted(HEAVY.to_dict())))
def test_a_record_needs_every_key(key):
    with pytest.raises(InputError, match=f"{key}: Field required"):
        Code.from_dict({other: value for other, value in HEAVY.to_dict().items() if other != key})


def test_the_random_codes_cover_the_awkward_cases():
    codes = [random_qc_code(seed) for seed in range(20)]
    assert {1, 2, 7, 8, 9, 31} <= {code.circulant for code in codes}
    assert any(code.rank < code.m and code.h.sum(axis=1).min() > 0 for code in codes)
    for axis in (0, 1):
        assert {0, 1} <= {degree for code in codes for degree in code.h.sum(axis=axis).tolist()}
    assert all(len({block[:2] for block in code.circulants}) == len(code.circulants) for code in codes)
