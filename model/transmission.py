"""Which bits of a codeword go over the channel."""

from dataclasses import dataclass

import numpy as np

from .arrays import Indices


@dataclass(frozen=True)
class Transmission:
    """Puncturing, shortening and padding of a codeword.

    A punctured column is not sent, and the decoder starts it at LLR 0. A shortened column is fixed at zero, is not
    sent and carries no message; the decoder starts it at the largest LLR. ``padding`` zeros follow the last sent bit.
    """

    punctured: tuple[int, ...] = ()
    shortened: tuple[int, ...] = ()
    padding: int = 0

    def sent_positions(self, n: int) -> Indices:
        """The columns that are sent, ascending."""
        return np.setdiff1d(np.arange(n), np.array(self.punctured + self.shortened, dtype=np.int64))
