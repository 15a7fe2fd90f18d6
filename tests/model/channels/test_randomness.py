import numpy as np
import pytest
from scipy import stats

from ldpcgen.model.channels.randomness import box_muller, threefry
from support.traced_calls import on_vectors


def test_threefry_gives_the_known_answers_of_random123():
    ones = [0xFFFFFFFF] * 8
    pi = [0x243F6A88, 0x85A308D3, 0x13198A2E, 0x03707344, 0xA4093822, 0x299F31D0, 0x082EFA98, 0xEC4E6C89]
    inputs = np.array([[0] * 8, ones, pi] + [ones] * 13, np.uint32).T
    assert on_vectors(lambda *words: threefry(words[:4], words[4:]), inputs, 4, np.uint32).T[:3].tolist() == [
        [0x531C7E4F, 0x39491EE5, 0x2C855A92, 0x3D6ABF9A],
        [0xC4189358, 0x1C9CC83A, 0xD5881C67, 0x6A0A89E0],
        [0x4AA71D8F, 0x734738C2, 0x431FC6A8, 0xAE6DEBF1],
    ]


@pytest.mark.parametrize("sigmas", [0.5, 2, 4, 5, 6, 6.5])
def test_tails_by_sampling_only_the_radii_that_can_reach_them(sigmas):
    rng, samples = np.random.default_rng(0), 1 << 21
    kept = min(2**31, int(2**32 * np.exp(-(sigmas**2) / 2)) + 1)
    a = (rng.integers(kept, size=samples) | rng.integers(2, size=samples) << 31).astype(np.uint32)
    normals = on_vectors(box_muller, [a, rng.integers(2**32, size=samples, dtype=np.uint32)], 2, np.float32)
    expected = stats.norm.sf(sigmas) * samples * 2**31 / kept
    for beyond in (normals > sigmas, normals < -sigmas):
        np.testing.assert_allclose(beyond.sum(axis=1), expected, atol=4 * expected**0.5)


def test_the_extreme_words_give_finite_numbers():
    a, b = np.array(np.meshgrid(*[[0, 2**31 - 1, 2**31, 2**32 - 1]] * 2), np.uint32).reshape(2, -1)
    assert 7.5 < np.abs(on_vectors(box_muller, [a, b], 2, np.float32)).max() < 7.6
