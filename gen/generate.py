"""From a wish to a core folder."""

import contextlib
from pathlib import Path

from ..hdl.ecp5 import primitive_models
from ..model.code import Code
from ..model.errors import InputError
from .datasheet import DATASHEET, datasheet
from .decoders import design_decoder
from .encoder import build_encoder, plan_encoder
from .folder import check_destination, write_folder
from .manifest import FILE_NAME, load_core, manifest_text
from .options import CoreOptions
from .spec import PRIMITIVES, Core, CoreSpec
from .subject import Subject, resolve
from .verilog import to_verilog


def generate(code: Code | Subject | str | Path, folder: str | Path, options: CoreOptions | None = None) -> Core:
    """Write a core for ``code`` into ``folder``. Given an earlier core, its decoder settings are the starting point."""
    options, folder = options or CoreOptions(), Path(folder)
    check_destination(folder)
    subject = code if isinstance(code, Subject) else Subject(code) if isinstance(code, Code) else resolve(code)
    codes = (subject.code,)
    earlier = subject.core.spec.settings if subject.core else None
    design = design_decoder(codes, options, earlier)
    decoder = design.spec
    spec = CoreSpec(
        name=options.name,
        target=options.target,
        codes=codes,
        layers=design.layers,
        settings=design.settings,
        ports=options.ports(len(codes)),
        decoder=decoder,
        encoder=plan_encoder(codes, decoder_cycles=decoder.cycles_per_frame, bits_per_clock=options.encoder_bits),
    )
    core = Core(folder, spec)
    files = {FILE_NAME: manifest_text(spec), DATASHEET: datasheet(spec)}
    for role, module in (("decoder", design.build()), ("encoder", build_encoder(spec))):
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
