"""From a wish to a core folder: Verilog, manifest and data sheet."""

from .manifest import load_core
from .spec import Core
from .subject import CodeOptions, Subject, resolve

__all__ = ["CodeOptions", "Core", "Subject", "load_core", "resolve"]
