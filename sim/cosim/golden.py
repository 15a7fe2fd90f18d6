"""A core's golden model, speaking in the beats of its ports."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...gen import Core, Subject, load_core
from ...model.errors import InputError
from .frames import ITERATIONS_SHIFT, MISFRAMED, SUCCESS, Frame, Packet, Ports


class GoldenModel:
    """What the ``decoder`` or ``encoder`` of a core must answer. ``ports`` is for the driver and the scoreboard."""

    def __init__(self, core: Core | str | Path, role: str = "decoder") -> None:
        self.core = core if isinstance(core, Core) else load_core(core)
        modules = self.core.spec.modules
        if role not in modules:
            raise InputError(f"the core {self.core.folder} has no {role}; choose {' or '.join(modules)}")
        self.role, self.module, self.code = role, modules[role], self.core.spec.codes[0]
        self.decoder = Subject(self.code, self.core).decoder() if role == "decoder" else None
        k, transmitted = self.code.k, self.code.transmitted
        slowest = max(self.module.latency_cycles, getattr(self.module, "loaded_latency_cycles", 0))
        self.ports = Ports(
            item_bits=8 if self.decoder else 1,
            in_items=transmitted if self.decoder else k,
            in_per_beat=self.module.in_per_beat,
            out_items=k if self.decoder else transmitted,
            out_per_beat=self.module.out_per_beat,
            patience_cycles=2 * (slowest + self.module.cycles_per_frame) + 1000,
        )

    def frames(
        self,
        items: ArrayLike,
        *,
        beats: int | None = None,
        tlast: bool = True,
        padding: np.random.Generator | None = None,
        kind: str = "",
    ) -> list[Frame]:
        """A ``Frame`` for each row of message bits (encoder) or LLRs (decoder; whole numbers are port bytes).

        ``beats`` ends each frame early with a ``tlast``; ``tlast=False`` leaves that off a whole frame. With
        ``padding``, the bits of ``tdata`` that the core must ignore are random instead of zero.
        """
        ports, rows = self.ports, self._port_items(items)
        beats = ports.in_beats if beats is None else beats
        early = beats < ports.in_beats
        if not 1 <= beats <= ports.in_beats or (early and not tlast):
            raise InputError(f"a frame has {ports.in_beats} beats, or from 1 up to that with a tlast; got {beats}")
        rows[:, beats * ports.in_per_beat :] = 0
        answers, users = self._answer(rows, misframed=early or not tlast)
        bits = np.unpackbits(rows.view(np.uint8), axis=1, bitorder="little") if self.decoder else rows
        return [
            Frame(
                beats=_pack(row, ports.in_per_beat * ports.item_bits, padding)[:beats],
                tlast=tlast,
                expected=Packet(beats=_pack(answer, ports.out_per_beat), user=user),
                kind=kind,
            )
            for row, answer, user in zip(bits, answers, users, strict=True)
        ]

    def _port_items(self, items: ArrayLike) -> NDArray[Any]:
        rows = np.atleast_2d(items)
        if rows.ndim != 2 or rows.shape[1] != self.ports.in_items:
            raise InputError(f"the {self.role} takes frames × {self.ports.in_items} values, got shape {rows.shape}")
        if self.decoder is None:
            if not np.isin(rows, (0, 1)).all():
                raise InputError("the encoder takes bits, each 0 or 1")
            return rows.astype(np.uint8)
        if rows.dtype.kind == "f" and not np.isnan(rows).any():
            assert self.decoder.settings.arithmetic
            rows = self.decoder.settings.arithmetic.to_port(rows)
        if rows.dtype.kind not in "iu" or np.any((rows < -128) | (rows > 127)):
            raise InputError("the decoder takes real LLRs, or whole numbers from -128 to 127 as port bytes")
        return rows.astype(np.int8, order="C")

    def _answer(self, rows: NDArray[Any], *, misframed: bool) -> tuple[NDArray[np.uint8], list[Any]]:
        if self.decoder is None:
            return self.code.transmit(self.code.encode(rows)), [None] * len(rows)
        decoded = self.decoder.decode(rows)
        iterations = decoded.iterations.astype(np.int64) << ITERATIONS_SHIFT
        return decoded.message, (iterations | decoded.success * SUCCESS | misframed * MISFRAMED).tolist()


def _pack(bits: NDArray[Any], per_beat: int, padding: np.random.Generator | None = None) -> tuple[int, ...]:
    """Bits as beats of whole bytes, the first bit lowest."""
    shape = -(-len(bits) // per_beat), -(-per_beat // 8) * 8
    beats = padding.integers(0, 2, shape, np.uint8) if padding else np.zeros(shape, np.uint8)
    beats[np.divmod(np.arange(len(bits)), per_beat)] = bits
    return tuple(int.from_bytes(beat.tobytes(), "little") for beat in np.packbits(beats, axis=1, bitorder="little"))
