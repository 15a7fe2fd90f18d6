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

_TRACED = "simd", "channels", "decoders/lanes", "decoders/arithmetic.py", "decoders/plain_floating.py"
"""Where, in ``model``, a kernel of another folder may find traced code or its constants."""
_compiling = threading.Lock()


def compiled(function: Callable[..., Any], *examples: Any) -> Callable[..., Any]:
    """``function`` in machine code for arguments of the examples' types. It runs without the interpreter lock."""
    with _compiling:
        return _compile(function, tuple(map(numba.typeof, examples)))


@cache
def _compile(function: FunctionType, signature: tuple[Any, ...]) -> Callable[..., Any]:
    # numba names its cache files after the function and watches only that function's file. A name that carries a digest
    # also notices edits to traced code elsewhere, and keeps two processes from giving one file to two signatures.
    places = [*(Path(__file__).parents[1] / name for name in _TRACED), Path(inspect.getfile(function)).parent]
    sources = list(map(_digest, places))
    stamp = hashlib.sha256(repr((sources, TARGET, signature)).encode()).hexdigest()[:16]
    named = FunctionType(function.__code__, function.__globals__)
    named.__qualname__ = f"{function.__name__}_{stamp}"
    jit = {"nogil": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    try:
        return numba.njit([signature], cache=True, **jit)(named)
    except (RuntimeError, OSError):  # Neither the installation nor the user's cache can be written.
        return numba.njit([signature], **jit)(named)


@cache
def _digest(place: Path) -> str:
    files = sorted(place.rglob("*.py")) if place.is_dir() else [place]
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()
