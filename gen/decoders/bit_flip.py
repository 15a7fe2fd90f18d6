"""Bit flipping, on the signs of the LLRs."""

from functools import partial

from ._flipping import design_flipping

design = partial(design_flipping, "bit-flip")
