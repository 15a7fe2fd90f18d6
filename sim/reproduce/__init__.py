"""Recomputes the papers' tables and curves, and writes one report."""

from .report import Report
from .rows import Row, Verdict
from .run import paper_names, reproduce

__all__ = ["Report", "Row", "Verdict", "paper_names", "reproduce"]
