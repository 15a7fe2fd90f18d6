"""What happens at each clock: the programs of the datapath and the checker, and the waits between layers.

A column stays in memory as its last circulant rotated it, so each read shifts by a difference of two shifts.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .blocks import Block, BlockCode
from .geometry import Geometry

Program = dict[str, list[int]]
"""Named columns with a row for each clock."""


@dataclass(frozen=True)
class Layer:
    """Rows ``start`` onward of the datapath's program.

    The frame's next layer may start ``gap`` clocks after this one's writes do, counted at the start of the pipeline.
    """

    start: int
    length: int
    gap: int
    last: bool


@dataclass(frozen=True, eq=False)
class CodeSchedule:
    layers: tuple[Layer, ...]
    check_start: int
    check_length: int
    """The checker's rows for this code: all checks, and then the words that go out."""
    out_layout: NDArray[np.bool_]
    """Which lanes of those words hold output bits."""

    @property
    def rows(self) -> int:
        return sum(layer.length for layer in self.layers)


class Schedule:
    """The programs for all codes of a core, one after another. ``masks`` lists the sets of lanes that sit out."""

    def __init__(self, geometry: Geometry) -> None:
        self.geometry = geometry
        self.program: Program = defaultdict(list)
        self.check_program: Program = defaultdict(list)
        self.masks: list[int] = [0]
        self._selects = geometry.rotation.selects()
        self.codes = tuple(self._add(code) for code in geometry.codes)

    @property
    def longest_layer(self) -> int:
        return max(layer.length for code in self.codes for layer in code.layers)

    @property
    def shortest_layer(self) -> int:
        return min(layer.length for code in self.codes for layer in code.layers)

    def _add(self, code: BlockCode) -> CodeSchedule:
        resting = {block.column: block.shift for layer in code.layers for block in layer}
        origin, rotation, bounds = len(self.program["write"]), dict[int, int](), []
        for layer in code.layers:
            start = len(self.program["write"])
            self._add_layer(code, layer, rotation, resting, origin)
            rotation |= {block.column: block.shift for block in layer}
            bounds.append((start, len(self.program["write"])))
        gaps = self._gaps(bounds)
        layers = [Layer(a, b - a, gap, b == bounds[-1][1]) for (a, b), gap in zip(bounds, gaps, strict=True)]
        check_start = len(self.check_program["word"])
        layout = self._add_check(code, resting)
        return CodeSchedule(tuple(layers), check_start, len(self.check_program["word"]) - check_start, layout)

    def _add_layer(
        self, code: BlockCode, layer: Sequence[Block], rotation: dict[int, int], resting: dict[int, int], origin: int
    ) -> None:
        geometry, program, z = self.geometry, self.program, code.z
        chunks = geometry.chunks(z)
        earlier: dict[int, tuple[int, int]] = {}  # column -> row and shift of its latest circulant in this layer
        for position, block in enumerate(layer):
            column, repeat = block.column, block.column in earlier
            while repeat and len(program["write"]) < earlier[column][0] + geometry.repeat_spacing(z):
                self._add_idle_row()
            row = len(program["write"])
            for chunk in range(chunks):
                word, select = self._place(z, column, block.shift - rotation.get(column, resting[column]), chunk)
                # In the first iteration, a column's first layer takes it unrotated from the input memory.
                from_input = column not in rotation
                input_word, input_select = self._place(z, column, block.shift, chunk) if from_input else (word, select)
                sum_word, sum_select = (
                    self._place(z, column, block.shift - earlier[column][1], chunk) if repeat else (0, 0)
                )
                _append(
                    program,
                    write=1,
                    word=word,
                    select=select,
                    from_input=from_input,
                    input_word=input_word,
                    input_select=input_select,
                    repeat=repeat,
                    sum_word=sum_word,
                    sum_select=sum_select,
                    write_word=column * chunks + chunk,
                    message=row + chunk - origin,
                    size=geometry.sizes.index(z),
                    chunk=chunk,
                    position=position,
                    first=position == 0,
                    last=position == len(layer) - 1,
                    end=position == len(layer) - 1 and chunk == chunks - 1,
                    mask=self._mask(block.absent, chunk),
                )
            earlier[column] = row, block.shift

    def _add_idle_row(self) -> None:
        for name, column in self.program.items():
            column.append(0 if name in ("write", "first", "last", "end") else column[-1])

    def _place(self, z: int, column: int, shift: int, chunk: int) -> tuple[int, int]:
        """The word and the shifter's select for one chunk of a column that is turned by ``shift``."""
        word, offset = divmod((shift + chunk * self.geometry.lanes) % z, self.geometry.lanes)
        return column * self.geometry.chunks(z) + word, self._selects[offset]

    def _mask(self, rows: frozenset[int], chunk: int) -> int:
        lanes = self.geometry.lanes
        mask = sum(1 << row % lanes for row in rows if row // lanes == chunk)
        if mask not in self.masks:
            self.masks.append(mask)
        return self.masks.index(mask)

    def _gaps(self, bounds: Sequence[tuple[int, int]]) -> list[int]:
        """For each layer, the wait after which the next reads nothing that is still on its way.

        Earlier layers are taken to be written right before this one; other frames in between only make that safer.
        """
        program, geometry = self.program, self.geometry
        period = bounds[-1][1] - bounds[0][0]
        written: dict[int, int] = {}  # word -> the row that last wrote it, counted on through the iterations
        gaps = [0] * len(bounds)
        for lap in (0, period):
            for index, (start, stop) in enumerate(bounds):
                rows = [row for row in range(start, stop) if program["write"][row]]
                if lap:
                    previous = start + lap - (bounds[index - 1][1] - bounds[index - 1][0])
                    late = max(written[word] - previous - (row - start) for row in rows for word in self._window(row))
                    gaps[index - 1] = max(geometry.turnaround + late, -self._reach(bounds))
                written |= {program["write_word"][row]: row + lap for row in rows}
        return gaps

    @staticmethod
    def _reach(bounds: Sequence[tuple[int, int]]) -> int:
        return max(stop - start for start, stop in bounds)

    def _window(self, row: int) -> set[int]:
        """The written words that a row's read depends on."""
        chunks = self.geometry.chunks(self.geometry.sizes[self.program["size"][row]])
        column, word = divmod(self.program["word"][row], chunks)
        return {column * chunks + word, column * chunks + (word + 1) % chunks}

    def _add_check(self, code: BlockCode, resting: dict[int, int]) -> NDArray[np.bool_]:
        geometry, z, lanes = self.geometry, code.z, self.geometry.lanes
        beyond = frozenset(range(z, geometry.chunks(z) * lanes))

        def add(column: int, shift: int, chunk: int, **flags: int) -> None:
            word, select = self._place(z, column, shift - resting[column], chunk)
            _append(self.check_program, word=word, select=select, **{name: flags.get(name, 0) for name in _CHECK_FLAGS})

        for layer in code.layers:
            for chunk in range(geometry.chunks(z)):
                for block in layer:
                    mask = self._mask(block.absent | beyond, chunk)
                    add(block.column, block.shift, chunk, first=block is layer[0], last=block is layer[-1], mask=mask)
        wanted = np.zeros(code.code.n, bool)
        wanted[code.code.message_positions] = True
        layout = []
        for column, bits in enumerate(wanted.reshape(-1, z)):
            if bits.any():
                low, high = (int(place) for place in np.flatnonzero(bits)[[0, -1]])
                span = np.pad(bits[low : high + 1], (0, -(high + 1 - low) % lanes))
                for chunk, word in enumerate(span.reshape(-1, lanes)):
                    add(column, low, chunk, out=1, out_word=len(layout))
                    layout.append(word)
        self.check_program["end"][-1] = 1
        return np.array(layout)


_CHECK_FLAGS = ("first", "last", "mask", "out", "out_word", "end")


def _append(program: Program, **row: int) -> None:
    for name, value in row.items():
        program[name].append(int(value))
