"""From the text that names a code to the code."""

import difflib
import os
import re
from dataclasses import replace
from pathlib import Path

from .catalogue import code_names, families, look_up
from .code import Code
from .errors import InputError
from .formats.matrices import read_matrix


def load_code(text: str | Path, *, z: int | None = None) -> Code:
    """The code for a catalogue name, a family expression or the path of a matrix file, tried in that order.

    ``z`` is the circulant size of a matrix that declares none. A ``Path`` is always a file.
    """
    code = look_up(text) if isinstance(text, str) else None
    if code is None:
        if not os.path.exists(text):
            raise InputError(_unknown(str(text)))
        code = read_matrix(text, z=z)
    if z is not None and z != code.z:
        if code.z is not None:
            raise InputError(f"{text} has its own circulant size, {code.z}, not {z}; leave out --z")
        code = replace(code, z=z)
    return code.checked()


def _unknown(text: str) -> str:
    def squeezed(name: str) -> str:
        return re.sub(r"[\W_]", "", name.lower())

    names = {squeezed(name): name for name in code_names()} | {family.name: family.usage for family in families()}
    wanted = squeezed(text.partition(":")[0])
    near = [name for name in names if wanted and name.startswith(wanted)]
    near = near[:4] or difflib.get_close_matches(wanted, names, n=3, cutoff=0.7)
    hint = f"did you mean {' or '.join(names[name] for name in near)}? " if near else ""
    return f"no code or file is called {text!r}; {hint}`ldpcgen list` shows the names"
