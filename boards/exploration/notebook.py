"""``explore.json``: every measurement of a search, saved as it is made, so that the same command resumes."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from ...model.errors import InputError
from ...model.storage import write_whole

FORMAT = 1
FILE_NAME = "explore.json"


class Notebook:
    """``subject`` says what the measurements are of; a file about something else is refused, not overwritten."""

    def __init__(self, folder: Path, subject: Mapping[str, Any]) -> None:
        self.path = folder / FILE_NAME
        self._stored: dict[str, Any] = {"format": FORMAT, "subject": dict(subject), "measured": {}}
        if self.path.exists():
            self._stored["measured"] = self._earlier()
        self._save()

    def recall(self, key: str, measure: Callable[[], Any]) -> Any:
        """What was measured under ``key``, measuring it now if it never was. It must be plain data."""
        if key not in self._stored["measured"]:
            self._stored["measured"][key] = measure()
            self._save()
        return self._stored["measured"][key]

    def conclude(self, result: Mapping[str, Any]) -> None:
        self._stored["result"] = dict(result)
        self._save()

    def _earlier(self) -> dict[str, Any]:
        try:
            earlier = json.loads(self.path.read_bytes())
            if earlier["format"] != FORMAT:
                raise InputError(f"it has format {earlier['format']!r} and this release reads {FORMAT}")
            for name, value in self._stored["subject"].items():
                if earlier["subject"][name] != value:
                    raise InputError(f"it is of a search with another {name}")
            return dict(earlier["measured"])
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"cannot resume from {self.path}: {error}. Remove it, or name another folder") from error

    def _save(self) -> None:
        write_whole(self.path, json.dumps(self._stored, indent=1) + "\n")
