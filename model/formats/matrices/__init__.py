"""Reading and writing matrix files. Every module of this folder that has a ``FORMAT`` is found by itself."""

import importlib
import pkgutil
import warnings
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from ...code import Code, NoMessage
from ...errors import InputError, LdpcgenWarning
from ...storage import write_whole
from ...transmission import Transmission
from ..source import Source
from .format import MatrixFormat, Reading

MAX_FILE_BYTES = 256 << 20


@cache
def _formats() -> list[MatrixFormat]:
    modules = (importlib.import_module(found.name) for found in pkgutil.iter_modules(__path__, f"{__name__}."))
    return [module.FORMAT for module in modules if hasattr(module, "FORMAT")]


def read_matrix(path: str | Path, *, z: int | None = None) -> Code:
    """The code in a file. Its content picks the reader; the suffix only picks who explains a damaged file."""
    source = Source(path, limit=MAX_FILE_BYTES)
    readers = [form.read for form in _formats() if form.read and form.recognises(source)]
    readers += [form.read for form in _formats() if form.read and form.suffix == source.path.suffix.lower()]
    if not readers:
        known = ", ".join(form.suffix for form in _formats() if form.read)
        raise source.error(f"this is in no matrix format that ldpcgen reads ({known})")
    code = readers[0](source, Reading(z=z))
    try:
        return code.checked()
    except NoMessage:
        if code.transmission == Transmission():
            with suppress(NoMessage):
                transposed = replace(code, h=code.h.T).checked()
                source.warn(f"transposed the {code.m} x {code.n} matrix, which would have k = 0 as it stands")
                return transposed
        raise


def export_code(code: Code, path: str | Path) -> None:
    """Write the matrix in the format that the suffix names, with a warning for what that format cannot hold."""
    suffix = Path(path).suffix.lower()
    form = next((form for form in _formats() if form.write and form.suffix == suffix), None)
    if form is None or form.write is None:
        known = ", ".join(form.suffix for form in _formats() if form.write)
        raise InputError(f"cannot tell which format {path} should have; end its name in one of {known}")
    write_whole(path, form.write(code))

    kept, whole = form.keeps(code), code.transmission
    parts = {"puncturing": "punctured", "shortening": "shortened", "padding": "padding"}
    lost = [word for word, part in parts.items() if getattr(kept, part) != getattr(whole, part)]
    if code.message_columns is not None and not np.array_equal(
        code.message_positions, replace(code, message_columns=None).message_positions
    ):
        lost.append("message positions")
    if lost:
        notice = f"{path} holds the matrix of {code.name}, but a {suffix} file cannot hold its {' or '.join(lost)}"
        warnings.warn(notice, LdpcgenWarning, stacklevel=2)
