"""The mathematics, with no hardware in it: codes, analysis, encoders, decoders and channels."""

from .catalogue import code_names
from .code import Code
from .decoders.decoder import Decoded, Decoder
from .decoders.layers import Layers
from .decoders.settings import DecoderOptions, DecoderSettings
from .errors import CheckFailed, InputError, LdpcgenError, LdpcgenWarning, ToolError
from .formats.frames import read_bits, read_llrs, write_frames
from .formats.matrices import export_code
from .loading import load_code
from .summary import describe_code
from .transmission import Transmission

__all__ = [
    "CheckFailed",
    "Code",
    "Decoded",
    "Decoder",
    "DecoderOptions",
    "DecoderSettings",
    "InputError",
    "Layers",
    "LdpcgenError",
    "LdpcgenWarning",
    "ToolError",
    "Transmission",
    "code_names",
    "describe_code",
    "export_code",
    "load_code",
    "read_bits",
    "read_llrs",
    "write_frames",
]
