"""What an algorithm provides: something that decodes a pool of frames in place."""

from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

Pool = NDArray[Any]
"""batches × n × lanes, from ``simd.machine.vectors``: frame f is ``pool[f // lanes, :, f % lanes]``."""

LLR_LIMIT = 1e30
"""A floating-point decoder takes larger LLRs, and infinite ones, as this. No sum of them overflows a ``float32``."""


class Engine(Protocol):
    """Several threads may use one engine at once."""

    dtype: np.dtype[Any]
    """Of the pool: ``float32`` for LLRs, or an integer type for stored fixed-point values."""

    def run(self, pool: Pool, frames: int) -> tuple[NDArray[np.bool_], NDArray[np.int64]]:
        """Replace the LLRs of the first frames by posteriors. Returns each frame's success and iterations."""
        ...


def batches_per_pool(n: int) -> int:
    """Enough that few lanes idle while a pool's last frames end, and few enough to stay in the processor's cache."""
    return min(max(2**16 // n, 8), 128)
