"""What a simulation counts, and the interface of whatever does the counting."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ...model.arrays import Indices


@dataclass(frozen=True, eq=False, kw_only=True)
class Counts:
    """One entry for each frame of a range, so that a run can end on the very frame that meets its target."""

    bit_errors: NDArray[np.integer]
    """Wrong message bits."""
    iterations: Indices
    success: NDArray[np.bool_]

    def __len__(self) -> int:
        return len(self.bit_errors)

    def __getitem__(self, frames: slice) -> "Counts":
        return Counts(
            bit_errors=self.bit_errors[frames], iterations=self.iterations[frames], success=self.success[frames]
        )


class FrameRunner(Protocol):
    """A range of frames in, counts out. A frame's counts depend on its number alone, and threads may share a runner."""

    ebn0_db: float
    message_bits: int
    chunk: int
    """The frames a call that suit it."""

    def run(self, first: int, frames: int) -> Counts: ...
