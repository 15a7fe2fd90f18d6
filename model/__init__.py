"""The mathematics, with no hardware in it: codes, analysis, encoders, decoders and channels."""

from .code import Code
from .decoders.decoder import Decoded, Decoder
from .decoders.layers import Layers
from .decoders.settings import DecoderOptions, DecoderSettings
from .errors import CheckFailed, InputError, LdpcgenError, LdpcgenWarning, ToolError
from .loading import load_code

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
    "load_code",
]
