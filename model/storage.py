"""Where files go: outputs are written whole or not at all, and caches live in the user's cache folder."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs

from .errors import InputError


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix; it replaces ``path`` only if the block ends without an error."""
    target = Path(path).resolve()
    if target.is_dir():
        raise InputError(f"{path} is a folder; name a file to write")
    scratch = target.with_name(f".{secrets.token_hex(4)}-{target.name}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        os.replace(scratch, target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        if scratch.exists():
            scratch.unlink()


def write_whole(path: str | Path, content: str | bytes) -> None:
    """Write a file so that a failure leaves any earlier one as it was."""
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)


def cache_folder(*parts: str) -> Path:
    """A folder for things that can be made again, under ``LDPCGEN_CACHE`` or the user's cache."""
    folder = Path(os.environ.get("LDPCGEN_CACHE") or platformdirs.user_cache_dir("ldpcgen")).joinpath(*parts)
    folder.mkdir(parents=True, exist_ok=True)
    return folder
