"""The mathematics, with no hardware in it: codes, analysis, encoders, decoders and channels."""

from .catalogue import code_names, code_set
from .code import Code
from .decoders.decoder import Decoded, Decoder
from .decoders.layers import Layers
from .decoders.settings import DecoderOptions, DecoderSettings
from .errors import CheckFailed, InputError, LdpcgenError, LdpcgenWarning, ToolError
from .formats.frames import read_bits, read_llrs, write_frames
from .formats.matrices import export_code
from .loading import load_code
from .picture import plot_code
from .rate_matching import RateMatcher
from .structure import QcStructure, find_structure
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
    "QcStructure",
    "RateMatcher",
    "ToolError",
    "Transmission",
    "code_names",
    "code_set",
    "describe_code",
    "export_code",
    "find_structure",
    "load_code",
    "plot_code",
    "read_bits",
    "read_llrs",
    "write_frames",
]
