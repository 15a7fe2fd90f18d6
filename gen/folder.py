"""Writing a core folder, whole or not at all."""

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

from ..model.errors import InputError
from .manifest import FILE_NAME


def check_destination(folder: Path) -> None:
    """Refuse, before any work, a place where a core cannot go."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; -o names the folder to write the core into")


def write_folder(folder: Path, files: Mapping[str, str], *, outdated: list[str]) -> None:
    """Write ``files`` and remove ``outdated`` ones of an earlier core. Anything else in the folder stays.

    All is written aside first, so a full disk leaves the earlier core as it was. The manifest moves in last.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if clash := next((name for name in files if (folder / name).is_dir()), None):
            raise InputError(f"cannot write {folder / clash}: a folder has that name")
        with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as scratch:
            for name, text in files.items():
                (Path(scratch) / name).write_bytes(text.encode())
            for name in sorted(files, key=lambda name: name == FILE_NAME):
                os.replace(Path(scratch) / name, folder / name)
        for name in set(outdated) - set(files):
            (folder / name).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write the core into {folder}: {error.strerror or error}") from error
