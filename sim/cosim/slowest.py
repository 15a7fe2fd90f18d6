"""Which of a core's codes to time. The manifest has the slowest one's clocks, but not its name."""

from collections.abc import Sequence

from ...gen.spec import CoreSpec, DecoderSpec


def slowest_codes(spec: CoreSpec, role: str, indices: Sequence[int], count: int) -> list[int]:
    """The first by each measure of work, and then runners-up until there are ``count``."""
    measures = zip(*(_efforts(spec, role, index) for index in indices), strict=True)
    rankings = [
        sorted(zip(efforts, indices, strict=True), key=lambda pair: pair[0], reverse=True) for efforts in measures
    ]
    chosen = [ranking[0][1] for ranking in rankings]
    for row in zip(*rankings, strict=True):
        chosen += [index for (own, index), first in zip(row, rankings, strict=True) if own[0] >= 0.8 * first[0][0][0]]
    return list(dict.fromkeys(chosen))[: max(count, len({ranking[0][1] for ranking in rankings}))]


def _efforts(spec: CoreSpec, role: str, index: int) -> list[tuple[int, int, int]]:
    """Rough clocks by each measure. Among equals, more circulants and then more layers mean more waiting."""
    code, module = spec.codes[index], spec.modules[role]
    lanes = module.lanes if isinstance(module, DecoderSpec) else getattr(module, "bits_per_clock", 1)
    folds, blocks = -(-code.circulant // lanes), -(-code.ones // code.circulant)
    beats = max(stream.beats for stream in spec.formats(role, code))
    if isinstance(module, DecoderSpec):
        clocks = [max(beats, blocks * folds * spec.settings.iterations // module.cores)]
    else:
        # Some encoders walk the matrix and others the message.
        clocks = [blocks * folds, -(-code.k // code.circulant) * folds, beats]
    return [(own, blocks, code.m // code.circulant) for own in clocks]
