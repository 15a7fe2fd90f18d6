"""Matrix Market's coordinate form, which MATLAB, scipy and Julia read."""

import io

import numpy as np

from ...code import Code
from .format import MatrixFormat


def write(code: Code) -> bytes:
    from scipy.io import mmwrite

    file = io.BytesIO()
    mmwrite(file, code.h.astype(np.int64), field="integer", symmetry="general")
    return file.getvalue()


FORMAT = MatrixFormat(name="mtx", suffix=".mtx", write=write)
