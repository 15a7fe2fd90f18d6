"""Compiling a kernel once, and keeping it on disk."""

import hashlib
import inspect
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba

from .machine import TARGET

_TRACED_FOLDERS = [Path(__file__).parents[1] / name for name in ("simd", "decoders", "channels")]
_compiling = threading.Lock()


def compiled(function: Callable[..., Any], *examples: Any) -> Callable[..., Any]:
    """``function`` in machine code for arguments of the examples' types. It runs without the interpreter lock."""
    with _compiling:
        return _compile(function, tuple(map(numba.typeof, examples)))


@cache
def _compile(function: FunctionType, signature: tuple[Any, ...]) -> Callable[..., Any]:
    # numba names its cache files after the function and watches only that function's file. A name that carries a digest
    # also notices edits to traced code elsewhere, and keeps two processes from giving one file to two signatures.
    sources = [_digest(folder) for folder in (*_TRACED_FOLDERS, Path(inspect.getfile(function)).parent)]
    stamp = hashlib.sha256(repr((sources, TARGET, signature)).encode()).hexdigest()[:16]
    named = FunctionType(function.__code__, function.__globals__)
    named.__qualname__ = f"{function.__name__}_{stamp}"
    jit = {"nogil": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    try:
        return numba.njit([signature], cache=True, **jit)(named)
    except (RuntimeError, OSError):  # Neither the installation nor the user's cache can be written.
        return numba.njit([signature], **jit)(named)


@cache
def _digest(folder: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(folder.rglob("*.py")))).hexdigest()
