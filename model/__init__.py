"""The mathematics, with no hardware in it: codes, analysis, encoders, decoders and channels."""

from .code import Code
from .errors import CheckFailed, InputError, LdpcgenError, LdpcgenWarning, ToolError
from .loading import load_code

__all__ = ["CheckFailed", "Code", "InputError", "LdpcgenError", "LdpcgenWarning", "ToolError", "load_code"]
