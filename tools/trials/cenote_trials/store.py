"""Keeps each result as it comes, so that a killed command loses only the trials under way."""

import json
import os
from pathlib import Path

from cenote_trials.trial import Result


def write_whole(path: Path, data: bytes) -> None:
    """A reader finds the old file or the new one, even after a power cut."""
    partial = path.with_name(path.name + ".partial")
    with partial.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    partial.replace(path)


class Store:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        folder.mkdir(parents=True, exist_ok=True)

    def load(self, key: str) -> Result | None:
        """None if there is no such result, or it is damaged."""
        try:
            return Result(**json.loads((self._folder / f"{key}.json").read_bytes()))
        except (FileNotFoundError, ValueError, TypeError):
            return None

    def save(self, key: str, result: Result) -> None:
        write_whole(self._folder / f"{key}.json", json.dumps(vars(result)).encode())
