"""A paper: sections that each recompute one table or one set of curves."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from .lab import Lab
from .plots import Plot
from .rows import Row

Recompute = Callable[[Lab], Iterable[Row | Plot]]


@dataclass(frozen=True)
class Section:
    title: str
    text: str
    recompute: Recompute


@dataclass(frozen=True, kw_only=True)
class Paper:
    """``order`` is its place in the report."""

    order: int
    title: str
    authors: str
    sections: list[Section] = field(default_factory=list)

    def section(self, title: str, text: str = "") -> Callable[[Recompute], Recompute]:
        """Add a function that yields rows and plots. ``text``, in Markdown, stands above them."""

        def add(recompute: Recompute) -> Recompute:
            self.sections.append(Section(title, text, recompute))
            return recompute

        return add
