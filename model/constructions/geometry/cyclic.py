"""Cyclic codes: their generator polynomial, and their message in the last k positions.

A polynomial over GF(2) is an integer whose bit i is the coefficient of X^i.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from ...arrays import Indices
from ...code import Code
from ...errors import InputError
from ...gf2.pivots import pivot_columns
from ..conditions import require


class CyclicCode(Code):
    """A stack of circulants needs no elimination: its rank is deg g, and any run of that many columns is independent."""

    @cached_property
    def _pivots(self) -> Indices:
        if self.circulant < self.n:
            return pivot_columns(self.h)
        return np.arange(self.n + 1 - _least_cyclic_generator(self.h[:: self.n]).bit_length(), self.n)

    def _pivots_among(self, columns: Indices) -> Indices:
        last = columns[-self.rank :]
        if self.circulant == self.n and not self.encoder_checks and len(last) == self.rank == np.ptp(last) + 1:
            return last
        return super()._pivots_among(columns)


def cyclic_code(h: sparse.csr_array, name: str) -> Code:
    """The code of a matrix that holds every cyclic shift of each of its rows."""
    m, n = h.shape
    rank = _least_cyclic_generator(h[::n] if m % n == 0 else h).bit_length() - 1
    require(rank < n, f"{name} has k = 0: its {n} columns are independent over GF(2); use p=2, or the QC form")
    return CyclicCode(name=name, h=h, z=None if m % n else n, message_columns=tuple(range(rank, n)))


def generator_polynomial(code: Code) -> int:
    """g(X) of a cyclic code, as an integer whose bit i is the coefficient of X^i. Column i is X^i."""
    generator = _least_cyclic_generator(code.h[:: code.circulant] if code.circulant == code.n else code.h)
    if generator.bit_length() - 1 != code.rank:
        raise InputError(f"{code.name} is not cyclic in its stored order, so it has no generator polynomial")
    return generator


def _least_cyclic_generator(rows: sparse.csr_array) -> int:
    """The generator of the code that passes these checks and all their cyclic shifts."""
    n = rows.shape[1]
    modulus = check = 1 << n | 1
    for row in np.split(rows.indices, rows.indptr[1:-1]):
        other = sum(1 << -column % n for column in row.tolist())
        while other:
            check, other = other, _divide(check, other)[1]
        if check == 1:
            break
    return _divide(modulus, check)[0]


def _divide(dividend: int, divisor: int) -> tuple[int, int]:
    quotient, length = 0, divisor.bit_length()
    while (shift := dividend.bit_length() - length) >= 0:
        quotient |= 1 << shift
        dividend ^= divisor << shift
    return quotient, dividend
