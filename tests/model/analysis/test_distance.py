import itertools

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from ldpcgen.model import Code, InputError, load_code
from ldpcgen.model.analysis import distance, distance_bound


def every_word(code):
    return code.encode(np.array(list(itertools.product((0, 1), repeat=code.k))[1:]))


@given(st.integers(0, 1000), st.integers(3, 70), st.integers(1, 8))
def test_on_small_codes_the_bound_is_the_distance(seed, m, spare):
    code = Code(name="random", h=np.random.default_rng(seed).random((m, m + spare)) < 0.4)
    assume(code.k <= 10)
    weight, word = distance_bound(code, trials=30)
    assert code.satisfies(word)
    assert weight == word.sum() == every_word(code).sum(axis=1).min()


@pytest.mark.parametrize(("name", "known"), [("eg-63-37", 9), ("pg-73-45", 10), ("wifi-648-1/2", 15)])
def test_known_distances_are_found(name, known):
    code = load_code(name)
    weight, word = distance_bound(code, trials=300)
    assert weight == word.sum() == known
    assert code.satisfies(word)


def test_shortened_bits_stay_zero():
    code = load_code("eg-15-7", shorten="11..14")
    weight, word = distance_bound(code, trials=20)
    assert not word[11:].any()
    assert weight == every_word(code).sum(axis=1).min()


def test_a_code_too_long_for_whole_trials_still_gets_a_word(monkeypatch):
    monkeypatch.setattr(distance, "WORK", 10_000)
    code = load_code("wifi-648-1/2")
    weight, word = distance_bound(code)
    assert weight == word.sum() > 0
    assert code.satisfies(word)


def test_a_seed_gives_one_word():
    code = load_code("wifi-648-1/2")
    first, again, other = (distance_bound(code, seed=seed, trials=3)[1].tolist() for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("options", [{"trials": 0}, {"seed": -1}])
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        distance_bound(load_code("eg-15-7"), **options)
