"""From a wish to a core folder: Verilog, manifest and data sheet."""

from .generate import generate
from .manifest import load_core
from .options import CoreOptions
from .settings_file import read_settings
from .spec import Core
from .subject import CodeOptions, Subject, resolve

__all__ = ["CodeOptions", "Core", "CoreOptions", "Subject", "generate", "load_core", "read_settings", "resolve"]
