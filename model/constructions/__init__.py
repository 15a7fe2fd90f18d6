"""Constructions of codes. The families are in the catalogue; these are the tools that take your own data."""

from .geometry.cyclic import generator_polynomial
from .geometry.shortening import shorten
from .geometry.splitting import split
from .protographs import lift_protograph
from .reed_solomon.dispersion import rs_shifts
from .reed_solomon.labels import search_labels
from .reed_solomon.masks import mask_shifts, search_mask
from .shifts import qc_code

__all__ = [
    "generator_polynomial",
    "lift_protograph",
    "mask_shifts",
    "qc_code",
    "rs_shifts",
    "search_labels",
    "search_mask",
    "shorten",
    "split",
]
