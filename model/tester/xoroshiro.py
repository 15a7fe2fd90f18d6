"""Places in the sequence of xoroshiro128+ (Blackman and Vigna, "Scrambled linear pseudorandom number generators").

The generator's step A is linear over GF(2), so every state is p(A) applied to the state 1, for some polynomial p, and
t steps multiply p by x^t modulo A's characteristic polynomial. A chip reaches any state by Horner's rule: from zero it
steps once for each coefficient, the highest first, and adds that to its lowest bit. That takes a single gate.
Polynomials are integers here, with x^i in bit i.
"""

import hashlib
from functools import cache

STATE_BITS, WORD_BITS = 128, 64
ROTATE_FIRST, SHIFT, ROTATE_SECOND = 24, 16, 37
CHARACTERISTIC = 0x1_0008_828E_513B_43D5_095B_8F76_579A_A001


def place(seed: int, stream: int, steps: int) -> int:
    """The polynomial of a stream's state after so many steps. Each seed and stream starts at a place of its own."""
    digest = hashlib.sha256(f"ldpcgen tester {seed} {stream}".encode()).digest()
    return _product(int.from_bytes(digest[: STATE_BITS // 8], "little") or 1, jump(steps))


def coefficients(polynomial: int) -> list[int]:
    """In the order in which Horner's rule takes them."""
    return [polynomial >> power & 1 for power in reversed(range(STATE_BITS))]


def jump(steps: int) -> int:
    """x^steps."""
    result = 1
    for bit in range(steps.bit_length()):
        if steps >> bit & 1:
            result = _product(result, _doubled(bit))
    return result


@cache
def _doubled(times: int) -> int:
    return _product(_doubled(times - 1), _doubled(times - 1)) if times else 0b10


def _product(a: int, b: int) -> int:
    result = 0
    while a:
        if a & 1:
            result ^= b
        a, b = a >> 1, b << 1
        if b >> STATE_BITS:
            b ^= CHARACTERISTIC
    return result
