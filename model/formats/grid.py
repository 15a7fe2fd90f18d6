"""A rectangular table in a text file, without the sizes or the numbering that people put round it."""

from dataclasses import replace

from .source import Line, Source


def read_grid(source: Source) -> list[Line]:
    """Lines with equally many cells. A first line that holds the sizes, or heads numbered rows, is dropped."""
    lines = list(source.lines())
    if not lines:
        raise source.error("the file holds no numbers")
    sizes = lines.pop(0) if len(lines) > 1 and len(lines[0].cells) == 2 < len(lines[1].cells) - 1 else None
    if len(lines) > 1 and counts_up(lines[0].cells) and len(lines[0].cells) + 1 == len(lines[1].cells):
        source.warn(f"took line {lines.pop(0).number} for column numbers and skipped it")
    width = len(lines[0].cells)
    for line in lines:
        if line.gap:
            raise line.error("a cell is empty; write 0 in a matrix of bits, or -1 for a zero block")
        if len(line.cells) != width:
            raise line.error(f"{len(line.cells)} entries, but line {lines[0].number} has {width}")
    if sizes and sorted(sizes.integers()) != sorted([len(lines), width]):
        raise sizes.error(
            f"the sizes {' x '.join(sizes.cells)} are not those of the {len(lines)} x {width} table below"
        )
    return lines


def counts_up(cells: list[str]) -> bool:
    """Whether these are row or column numbers, from 0 or from 1."""
    return len(cells) > 2 and any(all(cell == str(i) for i, cell in enumerate(cells, start)) for start in (0, 1))


def without_row_numbers(source: Source, lines: list[Line]) -> list[Line]:
    if len(lines[0].cells) < 2 or not counts_up([line.cells[0] for line in lines]):
        return lines
    source.warn("took the first column for row numbers and skipped it")
    return [replace(line, cells=line.cells[1:]) for line in lines]
