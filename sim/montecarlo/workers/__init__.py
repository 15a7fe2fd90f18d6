"""Where frames run: on this machine's threads or on a Dask cluster. Either way the counts come back in frame order."""

from collections.abc import Generator
from typing import Protocol

from ..chain.codewords import BLOCK
from ..counts import Counts, FrameRunner

FIRST_RANGE = 64


class Workers(Protocol):
    def counts(self, runner: FrameRunner, first: int, stop: int) -> Generator[Counts, None, None]:
        """The counts of consecutive ranges that cover these frames. Closing it drops the work that is under way."""
        ...


def range_size(first: int, stop: int, most: int) -> int:
    """Ranges start small, so that a point with many errors ends soon, and end where a block of messages does."""
    size = min(max(first, FIRST_RANGE), most)
    return min(size - (first + size) % BLOCK if size >= BLOCK else size, stop - first)
