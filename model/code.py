"""A linear block code, given by its parity-check matrix."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from .arrays import Bits, Indices
from .transmission import Transmission


@dataclass(frozen=True, eq=False, kw_only=True)
class Code:
    """The null space of ``h``. Immutable; derived facts are worked out on first use.

    ``h`` is a CSR array of ``uint8`` with sorted indices. ``z`` is the declared circulant size, if there is one.
    ``message_columns`` overrides the default choice of message positions.
    """

    name: str
    h: sparse.csr_array
    z: int | None = None
    transmission: Transmission = field(default_factory=Transmission)
    message_columns: tuple[int, ...] | None = None

    @classmethod
    def from_circulants(
        cls, circulants: Iterable[tuple[int, int, int]], *, rows: int, columns: int, z: int, name: str
    ) -> "Code":
        """Build from (block row, block column, shift): row r of that block has a one in column (r + shift) mod z."""
        row, column, shift = np.array(list(circulants), dtype=np.int64).reshape(-1, 3).T[:, :, None]
        r = np.arange(z)
        where = (row * z + r).ravel(), (column * z + (r + shift) % z).ravel()
        h = sparse.csr_array((np.ones(where[0].size, np.uint8), where), shape=(rows * z, columns * z))
        h.sort_indices()
        return cls(name=name, h=h, z=z)

    @property
    def n(self) -> int:
        """Columns, punctured and shortened ones included."""
        return self.h.shape[1]

    @property
    def m(self) -> int:
        """Checks, redundant ones included."""
        return self.h.shape[0]

    @property
    def ones(self) -> int:
        return self.h.nnz

    @property
    def k(self) -> int:
        """Message bits a frame."""
        return len(self.message_positions)

    @property
    def circulant(self) -> int:
        return self.z or 1

    @cached_property
    def circulants(self) -> list[tuple[int, int, int]]:
        """(block row, block column, shift) of every circulant, sorted; a heavy block appears once for each shift."""
        z = self.circulant
        top = self.h[::z].tocoo()
        return sorted((int(r), int(c) // z, int(c) % z) for r, c in zip(top.row, top.col, strict=True))

    @cached_property
    def message_positions(self) -> Indices:
        """The columns that hold the message, ascending: those left over when pivots are chosen from the right."""
        basis: dict[int, int] = {}
        free = []
        columns = self.h.tocsc()
        for c in reversed(range(self.n)):
            v = sum(1 << int(r) for r in columns.indices[columns.indptr[c] : columns.indptr[c + 1]])
            while v and v.bit_length() in basis:
                v ^= basis[v.bit_length()]
            if v:
                basis[v.bit_length()] = v
            else:
                free.append(c)
        return np.array(free[::-1], dtype=np.int64)

    @cached_property
    def sent_positions(self) -> Indices:
        """The columns that go over the channel, ascending."""
        return self.transmission.sent_positions(self.n)

    @property
    def transmitted(self) -> int:
        """Bits a frame on the channel."""
        return len(self.sent_positions) + self.transmission.padding

    def satisfies(self, word: Bits) -> bool:
        """Whether an n-bit word passes every check."""
        return not np.any((self.h @ word.astype(np.int64)) % 2)
