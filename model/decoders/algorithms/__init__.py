"""The decoding algorithms. Each is one file here, named as ``--algorithm`` spells it, that defines ``ALGORITHM``.

A file imports its kernels only when it builds an engine, so that checking settings does not load numba.
"""

import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...errors import InputError

if TYPE_CHECKING:
    from ...code import Code
    from ..engine import Engine
    from ..layers import Layers
    from ..settings import DecoderSettings


@dataclass(frozen=True, kw_only=True)
class Algorithm:
    """How to build an algorithm's engine, and whether it takes a scale or offset (``corrected``) and ``bits``."""

    engine: Callable[["Code", "Layers", "DecoderSettings"], "Engine"]
    corrected: bool = False
    fixed_point: bool = False


def algorithm_names() -> list[str]:
    return sorted(module.name.replace("_", "-") for module in pkgutil.iter_modules(__path__))


def find_algorithm(name: str) -> Algorithm:
    if name not in algorithm_names():
        raise InputError(f"--algorithm must be one of {', '.join(algorithm_names())}; got {name!r}")
    return importlib.import_module(f"{__name__}.{name.replace('-', '_')}").ALGORITHM
