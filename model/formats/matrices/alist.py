"""MacKay's alist: the rows of each column, then the columns of each row, counted from 1 and padded with zeros."""

from ...code import Code
from ...gf2.triangle import row_lists
from .format import MatrixFormat


def write(code: Code) -> str:
    halves = row_lists(code.h.T), row_lists(code.h)
    weights = [[len(entries) for entries in half] for half in halves]
    widths = [max(half) for half in weights]
    lines = [[code.n, code.m], widths, *weights]
    for half, width in zip(halves, widths, strict=True):
        lines += [[index + 1 for index in entries] + [0] * (width - len(entries)) for entries in half]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


FORMAT = MatrixFormat(name="alist", suffix=".alist", write=write)
