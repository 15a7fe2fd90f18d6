"""What a module of this folder offers: ``FORMAT``."""

from collections.abc import Callable
from dataclasses import dataclass

from ...code import Code
from ...transmission import Transmission
from ..source import Source


@dataclass(frozen=True, kw_only=True)
class MatrixFormat:
    """A way to store a code in a file. A format may be only read, or only written.

    ``recognises`` judges by content. ``read`` also gets the circulant size that the user gave, if any. ``keeps`` says
    how much of a code's transmission survives ``write``.
    """

    suffix: str
    recognises: Callable[[Source], bool] = lambda _: False
    read: Callable[[Source, int | None], Code] | None = None
    write: Callable[[Code], str | bytes] | None = None
    keeps: Callable[[Code], Transmission] = lambda _: Transmission()
