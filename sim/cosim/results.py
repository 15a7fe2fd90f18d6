"""What a cosim run found."""

import dataclasses
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Failure:
    """The first thing that went wrong. ``bit`` is the first wrong bit of the frame's output, if one is wrong."""

    frame: int
    bit: int | None
    seed: int
    case: str
    problem: str
    waveform: Path | None = None

    def __str__(self) -> str:
        waveform = f"\nwaveform: {self.waveform}" if self.waveform else ""
        return f"frame {self.frame} ({self.case}), seed {self.seed}: {self.problem}{waveform}"


@dataclass(frozen=True, kw_only=True)
class ModuleResult:
    """One module's result. A clock count is ``None`` if the run ended before it was measured."""

    frames: int
    extra_frames: int
    """Sent and compared after those asked for, when these are too few to hold every case."""
    mismatches: int
    """Of ``frames``, those that came out wrong or never; at least 1 whenever there is a ``failure``."""
    cycles_per_frame: float | None
    latency_cycles: int | None
    loaded_latency_cycles: int | None
    """The longest that a frame took among others, with no gaps or stalls."""
    timed_code: str | None
    """The code that those clock counts belong to."""
    codes: dict[str, int]
    """How many frames of each code the run holds."""
    cases: dict[str, int]
    """How many frames of each kind the run holds."""
    iterations: dict[int, int] | None
    """For a decoder, how many of them the model decodes in each number of iterations; it fails on the others."""
    failure: Failure | None


@dataclass(frozen=True, kw_only=True)
class CosimResult:
    core: Path
    simulator: str
    simulator_version: str
    seed: int
    modules: dict[str, ModuleResult]
    """By role: ``decoder``, ``encoder``."""

    @property
    def passed(self) -> bool:
        return not any(module.failure for module in self.modules.values())

    def to_dict(self) -> dict[str, Any]:
        """As ``ldpcgen cosim --json`` prints it."""
        fields = dataclasses.asdict(self)
        modules = fields.pop("modules")
        return {**modules, "passed": self.passed, **fields}
