"""Extended min-sum as a program of operations on stored lists, which the kernel and the hardware both run."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..groups import sequential_order
from ..matrix import SymbolMatrix

NONE = -1


class Operation(NamedTuple):
    """List ``target`` becomes the cheapest sums of lists ``first`` and ``second``, times ``factor``.

    With a ``column``, the sums are multiplied by ``inverse`` and take that column's prior, and its flips are tried
    too; a first message has only flips. With a ``shortlist``, which is a list, the column is decided as well.
    """

    target: int
    first: int = NONE
    second: int = NONE
    column: int = NONE
    inverse: int = 1
    factor: int = 1
    shortlist: int = NONE


@dataclass(frozen=True)
class EmsProgram:
    """``checks`` gives the check that each list belongs to. An operation reads the lists of one check."""

    checks: list[int]
    start: list[Operation]
    iteration: list[Operation]

    @classmethod
    def of(cls, symbols: SymbolMatrix) -> "EmsProgram":
        """List e is the message of edge e.

        A check of weight d has d − 3 more lists. They first hold the joins of its later messages, and each is
        replaced, once used, by a join of its earlier and already renewed ones. That makes 3 (d − 2) operations.
        """
        rows, columns, values = (array.tolist() for array in (symbols.rows, symbols.columns, symbols.values))
        turns = symbols.by_column.reshape(-1, 2)[sequential_order(symbols)].tolist()
        edges_of: list[list[int]] = [[] for _ in range(symbols.m)]
        for edge in np.ravel(turns).tolist():
            edges_of[rows[edge]].append(edge)

        checks, joins, operands = list(rows), {}, {}
        for check, edges in enumerate(edges_of):
            d = len(edges)
            spare = list(range(len(checks), len(checks) + d - 3))
            checks += [check] * len(spare)
            # Entry i of each serves the edge in place i + 1.
            earlier, later = [edges[0], *spare], [*spare, edges[-1]]
            joins[edges[0]] = [Operation(later[i], later[i + 1], edges[i + 2]) for i in reversed(range(d - 3))]
            for i in range(d - 2):
                operands[edges[i + 1]] = earlier[i], later[i]
                joins[edges[i + 1]] = [Operation(earlier[i], earlier[i - 1], edges[i])] if i else []
            operands[edges[0]], operands[edges[-1]] = (edges[1], later[0]), (earlier[-1], edges[-2])

        iteration = []
        for upper, lower in turns:
            for own, other, shortlist in ((upper, lower, NONE), (lower, upper, lower)):
                inverse = int(symbols.field.inverse[values[own]])
                iteration += joins.get(own, [])
                iteration.append(Operation(other, *operands[own], columns[own], inverse, values[other], shortlist))
        start = [Operation(edge, column=columns[edge], factor=values[edge]) for edge in range(len(rows))]
        return cls(checks, start, iteration)
