"""The script of a cosim run: which frames are sent, under which conditions."""

from collections import Counter
from itertools import cycle, islice

import numpy as np

from .frames import Frame
from .golden import GoldenModel
from .script import Interruption, Scene, Script
from .stimuli import Llrs, Messages, Stimuli

LONE = "a lone frame"
SUSTAINED = "sustained"
_FEW = 100
"""Who asks for fewer frames than this wants a short run, so the fixed cases are played at their cheapest."""


def frames_in_flight(golden: GoldenModel) -> int:
    return getattr(golden.module, "frames_in_flight", 1)


def write_script(golden: GoldenModel, frames: int, seed: int) -> Script:
    """Every case, in ``frames`` frames or in the fewest that hold them all."""
    writer = _Writer(golden, np.random.default_rng([seed, golden.role == "encoder"]))
    module = golden.module
    held = getattr(module, "frames_held", 2)
    timed = [writer.scene(LONE, 1, writer.stimuli.slowest)]
    # One group of frames to settle, one or two to measure over, and one to keep the core busy meanwhile.
    groups, filler = (3, writer.stimuli.quickest) if frames < _FEW else (4, writer.stimuli.ordinary)
    timed += [writer.scene(SUSTAINED, groups * frames_in_flight(golden) + 1, writer.stimuli.slowest)]
    special = [
        Scene(name="misplaced tlast", frames=writer.misframed(), gaps=0.1, stalls=0.1),
        *writer.resets(),
        Scene(
            name="output blocked until the core is full",
            frames=writer.frames(1, writer.stimuli.ordinary) + writer.frames(held + 1, filler),
            blocked_cycles=module.latency_cycles + (held + 1) * module.cycles_per_frame,
        ),
    ]
    spare = max(0, frames - 8 - sum(len(scene.frames) for scene in special + timed))
    # Python wakes on every paused clock, so long pauses get few frames.
    paused, slow = spare // 4, spare // 24
    mixed = [
        Scene(name="back to back", frames=writer.mixed(5 + spare - paused - 2 * slow)),
        Scene(name="gaps and back-pressure", frames=writer.mixed(1 + paused), gaps=0.3, stalls=0.3),
        Scene(name="long gaps", frames=writer.mixed(1 + slow), gaps=0.8),
        Scene(name="heavy back-pressure", frames=writer.mixed(1 + slow), stalls=0.8),
    ]
    scenes = tuple(mixed + special + timed)
    return Script(ports=golden.ports, scenes=scenes, seed=seed, silent_cycles=module.latency_cycles + 16)


class _Writer:
    def __init__(self, golden: GoldenModel, random: np.random.Generator) -> None:
        self.golden, self.ports, self.random = golden, golden.ports, random
        self.stimuli: Stimuli = Llrs(golden.decoder, random) if golden.decoder else Messages(golden.code, random)
        self.kinds = cycle(self.stimuli.mix)

    def frames(self, count: int, kind: str, *, beats: int | None = None, tlast: bool = True) -> tuple[Frame, ...]:
        label = "missing tlast" if not tlast else "early tlast" if beats and beats < self.ports.in_beats else kind
        items = self.stimuli.draw(kind, count)
        return tuple(self.golden.frames(items, beats=beats, tlast=tlast, padding=self.random, kind=label))

    def scene(self, name: str, count: int, kind: str) -> Scene:
        return Scene(name=name, frames=self.frames(count, kind))

    def mixed(self, count: int) -> tuple[Frame, ...]:
        kinds = list(islice(self.kinds, count))
        drawn = {kind: iter(self.frames(number, kind)) for kind, number in Counter(kinds).items()}
        return tuple(next(drawn[kind]) for kind in kinds)

    def misframed(self) -> tuple[Frame, ...]:
        """Each fault with a good frame after it. A missing tlast and then a frame of one beat make a late tlast."""
        kind, last = self.stimuli.ordinary, max(1, self.ports.in_beats - 1)
        return (
            *self.frames(1, kind, beats=int(self.random.integers(1, last + 1))),
            *self.frames(1, kind),
            *self.frames(1, kind, tlast=False),
            *self.frames(1, kind),
            *self.frames(1, kind, beats=last),
            *self.frames(1, kind, tlast=False),
            *self.frames(1, kind, beats=1),
            *self.frames(1, kind),
        )

    def resets(self) -> list[Scene]:
        lost, ports = self.frames(2, self.stimuli.ordinary), self.ports
        working = int(self.random.integers(1, max(2, self.golden.module.latency_cycles // 4)))
        moments = {
            "coming in": Interruption(frames=lost, taken=ports.in_beats + ports.in_beats // 2),
            "being worked on": Interruption(frames=lost, taken=ports.in_beats, cycles=working),
            "going out": Interruption(frames=lost, given=max(1, ports.out_beats // 2)),
        }
        return [
            Scene(
                name=f"after a reset with a frame {name}", frames=self.frames(1, self.stimuli.ordinary), interruption=at
            )
            for name, at in moments.items()
        ]
