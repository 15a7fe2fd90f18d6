"""A program that turns a MATLAB file on standard input into a .npz on standard output.

It runs apart from ldpcgen because scipy's reader can crash on a damaged file. A sparse matrix ``H`` becomes the arrays
``H/row``, ``H/col``, ``H/data``, ``H/shape`` and ``H/format``, as ``scipy.sparse.save_npz`` would name them,
and a full one becomes ``H/``.
"""

import io
import sys
from typing import Any

import numpy as np
from scipy import sparse
from scipy.io import loadmat, whosmat

_NUMERIC = ("double", "single", "logical", "sparse", "int", "uint")


def main() -> None:
    file = io.BytesIO(sys.stdin.buffer.read())
    names = [name for name, _, kind in whosmat(file) if kind.startswith(_NUMERIC)]
    arrays: dict[str, Any] = {}
    for name, value in loadmat(file, variable_names=names).items():
        if sparse.issparse(value):
            value = value.tocsc()
            value.check_format()
            ones = value.tocoo()
            parts = {"row": ones.row, "col": ones.col, "data": ones.data, "shape": ones.shape, "format": b"coo"}
            arrays |= {f"{name}/{part}": array for part, array in parts.items()}
        elif name in names:
            arrays[f"{name}/"] = value
    result = io.BytesIO()
    np.savez(result, **arrays)
    sys.stdout.buffer.write(result.getvalue())


if __name__ == "__main__":
    main()
