"""Encoding as sums of rotated blocks: the dual-diagonal method, and with blocks of one bit, any code's plan."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..arrays import Indices
from ..code import Code
from .plan import encoding_plan
from .unfit import Unfit

Term = tuple[int, int]
"""(slot, shift): place r of the term is place (r + shift) mod z of the slot."""


@dataclass(frozen=True, eq=False)
class BlockSums:
    """Slots of z bits, of which the first are the codeword's blocks. Those with message bits are given; each other
    is the XOR of some terms, in the order of ``sums``.
    """

    code: Code
    z: int
    sums: list[tuple[int, list[Term]]]

    def by_block(self, columns: Indices) -> NDArray[np.bool_]:
        return np.isin(np.arange(self.code.n), columns).reshape(-1, self.z)


def serial_sums(code: Code) -> BlockSums:
    plan = encoding_plan(code)
    terms = [(source, 0) for source in plan.sources.tolist()]
    spans = pairwise(plan.starts.tolist())
    return BlockSums(code, 1, [(slot, terms[a:b]) for slot, (a, b) in zip(plan.targets.tolist(), spans, strict=True)])


def dual_diagonal_sums(code: Code) -> BlockSums:
    """Solve any block row that has one unknown circulant. Where none has, the sum of the rows that hold each other
    up must: in Wi-Fi, WiMAX and the core of NR, all parity blocks but the first cancel in it.
    """
    z, blocks = code.circulant, code.n // code.circulant
    if z == 1:
        raise Unfit("its matrix is not made of circulants")
    unknown = set((code.parity_positions // z).tolist())
    if len(unknown) * z != len(code.parity_positions):
        raise Unfit("its parity is not whole blocks")
    zero = set(range(blocks)) - unknown - set((code.message_positions // z).tolist())
    rows: dict[int, list[Term]] = {}
    for row, column, shift in code.circulants:
        if column not in zero:
            rows.setdefault(row, []).append((column, shift))
    sums: list[tuple[int, list[Term]]] = [(block, []) for block in sorted(zero)]

    while unknown:
        open_terms = {row: [term for term in terms if term[0] in unknown] for row, terms in rows.items()}
        if ready := [(terms[0], row) for row, terms in open_terms.items() if len(terms) == 1]:
            (block, shift), row = min(ready)
            known = [term for term in rows.pop(row) if term[0] != block]
        else:
            core = _core(open_terms)
            odd = [term for term, count in Counter(t for row in core for t in open_terms[row]).items() if count % 2]
            if len(odd) != 1:
                raise Unfit("its parity blocks are not a staircase")
            (block, shift), known = odd[0], []
            for row in core:
                slot = blocks + len(sums)
                sums.append((slot, [term for term in rows[row] if term[0] not in unknown]))
                rows[row] = [(slot, 0), *open_terms[row]]
                known.append((slot, 0))
        sums.append((block, [(slot, (own - shift) % z) for slot, own in known]))
        unknown.remove(block)
    return BlockSums(code, z, sums)


def _core(open_terms: dict[int, list[Term]]) -> list[int]:
    """The rows that are left when those with an unknown of their own, such as NR's extension, are set aside."""
    core = [row for row, terms in open_terms.items() if terms]
    while True:
        uses = Counter(slot for row in core for slot, _ in open_terms[row])
        kept = [row for row in core if all(uses[slot] > 1 for slot, _ in open_terms[row])]
        if len(kept) == len(core):
            return core
        core = kept
