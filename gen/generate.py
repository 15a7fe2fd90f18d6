"""From a wish to a core folder."""

import contextlib
from dataclasses import dataclass, field
from pathlib import Path

from ..hdl.decoder.core import LayeredDecoder
from ..hdl.ecp5 import primitive_models
from ..hdl.target import TARGETS
from ..model.code import Code
from ..model.decoders.settings import DecoderOptions
from ..model.errors import InputError
from .datasheet import DATASHEET, datasheet
from .decoder import decoder_spec, plan_decoder
from .defaults import core_settings
from .encoder import build_encoder, plan_encoder
from .folder import check_destination, write_folder
from .manifest import FILE_NAME, check_name, load_core, manifest_text
from .spec import PRIMITIVES, Core, CoreSpec
from .subject import Subject, resolve
from .verilog import to_verilog


@dataclass(frozen=True, kw_only=True)
class CoreOptions:
    """What a user may ask of a core; ``None`` leaves a choice to the rules. The names are those of the flags."""

    name: str = "ldpc"
    target: str = "generic"
    decoder: DecoderOptions = field(default_factory=DecoderOptions)
    lean: bool = False
    lanes: int | None = None
    frames_in_flight: int | None = None
    encoder_bits: int | None = None


def generate(code: Code | Subject | str | Path, folder: str | Path, options: CoreOptions | None = None) -> Core:
    """Write a core for ``code`` into ``folder``. Given an earlier core, its decoder settings are the starting point."""
    options, folder = options or CoreOptions(), Path(folder)
    check_name(options.name)
    if options.target not in TARGETS:
        raise InputError(f"--target must be {' or '.join(TARGETS)}, got {options.target!r}")
    check_destination(folder)
    subject = code if isinstance(code, Subject) else Subject(code) if isinstance(code, Code) else resolve(code)
    codes = (subject.code,)
    earlier = subject.core.spec.settings if subject.core else None
    settings = core_settings(codes, options.decoder, lean=options.lean, earlier=earlier)
    plan = plan_decoder(codes, settings, lanes=options.lanes, frames_in_flight=options.frames_in_flight)
    decoder = decoder_spec(plan)
    spec = CoreSpec(
        name=options.name,
        target=options.target,
        codes=codes,
        layers=tuple(blocks.groups for blocks in plan.geometry.codes),
        settings=settings,
        decoder=decoder,
        encoder=plan_encoder(codes, decoder_cycles=decoder.cycles_per_frame, bits_per_clock=options.encoder_bits),
    )
    core = Core(folder, spec)
    files = {FILE_NAME: manifest_text(spec), DATASHEET: datasheet(spec)}
    for role, module in (("decoder", LayeredDecoder(plan)), ("encoder", build_encoder(spec))):
        text = to_verilog(module, name=core.module_name(role), target=spec.target)
        files[core.verilog(role).name] = f"// Written by ldpcgen. See {DATASHEET} and {FILE_NAME}.\n{text}"
    if spec.target != "generic":
        files[PRIMITIVES] = primitive_models()
    write_folder(folder, files, outdated=_earlier_files(folder))
    return core


def _earlier_files(folder: Path) -> list[str]:
    with contextlib.suppress(InputError):
        core = load_core(folder)
        return [path.name for role in core.spec.modules for path in core.simulation_sources(role)]
    return []
