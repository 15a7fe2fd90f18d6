"""A core, fully settled: all that the generator, the benches and the flow need to know about it."""

from dataclasses import dataclass
from pathlib import Path

from ..model.code import Code
from ..model.decoders.layers import Layers
from ..model.decoders.settings import DecoderSettings


@dataclass(frozen=True, kw_only=True)
class ModuleSpec:
    """The port facts and timing of one module. Clock counts hold for the slowest code, with no gaps or stalls."""

    in_per_beat: int
    out_per_beat: int
    cycles_per_frame: int
    """The steady interval between frames; for a decoder, when every frame runs to the iteration limit."""
    latency_cycles: int
    """At most this many clocks from a frame's first beat in to its last beat out, in an idle module."""


@dataclass(frozen=True, kw_only=True)
class DecoderSpec(ModuleSpec):
    lanes: int
    frames_in_flight: int
    frames_held: int
    """Frames that fit between input and output."""
    loaded_latency_cycles: int
    """As ``latency_cycles``, but in a decoder that is full of other frames."""


@dataclass(frozen=True, kw_only=True)
class EncoderSpec(ModuleSpec):
    kind: str
    bits_per_clock: int


@dataclass(frozen=True, eq=False, kw_only=True)
class CoreSpec:
    """``layers[i]`` belongs to ``codes[i]``; with ``settings`` they make the golden model."""

    name: str
    target: str
    codes: tuple[Code, ...]
    layers: tuple[Layers, ...]
    settings: DecoderSettings
    decoder: DecoderSpec | None
    encoder: EncoderSpec | None

    @property
    def modules(self) -> dict[str, ModuleSpec]:
        """The modules that the core has, by role."""
        roles = {"decoder": self.decoder, "encoder": self.encoder}
        return {role: module for role, module in roles.items() if module is not None}


@dataclass(frozen=True, eq=False)
class Core:
    """A core folder on disk."""

    folder: Path
    spec: CoreSpec

    def module_name(self, role: str) -> str:
        return f"{self.spec.name}_{role}"

    def verilog(self, role: str) -> Path:
        """The file that synthesis needs for ``decoder`` or ``encoder``."""
        return self.folder / f"{self.module_name(role)}.v"

    def simulation_sources(self, role: str) -> list[Path]:
        """That file, and the models of any vendor primitives in it."""
        return [self.verilog(role), *([self.folder / "primitives.v"] if self.spec.target != "generic" else [])]
