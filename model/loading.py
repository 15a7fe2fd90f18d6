"""From the text that names a code to the code."""

from pathlib import Path

from .catalogue import look_up
from .code import Code
from .errors import InputError


def load_code(text: str | Path, *, z: int | None = None) -> Code:
    """The code that a catalogue name stands for."""
    code = look_up(str(text))
    if code is None:
        raise InputError(f"no code or file is called {text}; `ldpcgen list` shows the names")
    return code
