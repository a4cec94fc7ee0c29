"""Whole runs. Each is the command of its name, in a process of its own."""

import json
import os
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cenote._core import InputError, Map
from cenote._settings import text_of

StrPath = str | os.PathLike[str]
Settings = Mapping[str, object] | None


@dataclass(frozen=True)
class Run:
    """A run's folder."""

    folder: Path

    @property
    def summary(self) -> dict[str, Any]:
        return dict(json.loads(Path(self.folder, "summary.json").read_bytes()))

    def trajectory(self, robot: int | None = None) -> NDArray[np.float64]:
        """Rows of time, x, y, z, qx, qy, qz and qw. A team or a merge has one for each `robot`."""
        own = "" if robot is None else f"robot{robot}"
        return np.loadtxt(Path(self.folder, own, "trajectory.tum"), ndmin=2)

    def map(self) -> Map:
        return Map.load(self.folder)


def _run(
    command: str, inputs: list[StrPath], settings: Settings, flags: Mapping[str, object]
) -> Run:
    arguments = [sys.executable, "-m", "cenote", command, "--json"]
    for name, value in flags.items():
        flag = "--" + name.replace("_", "-")
        if value is not None and value is not False:
            arguments.append(flag if value is True else f"{flag}={text_of(value)}")
    arguments += [f"--set={key}={text_of(value)}" for key, value in (settings or {}).items()]
    # So that no name is taken for a flag.
    arguments += [name if name[:1] != "-" else f"./{name}" for name in map(text_of, inputs)]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONSAFEPATH": "1"}
    done = subprocess.run(arguments, capture_output=True, check=False, env=environment)
    errors = done.stderr.decode(errors="replace").strip()
    if done.returncode == 2:
        raise InputError(errors.rpartition("error: ")[2])
    if not done.stdout:
        raise RuntimeError(errors or f"cenote {command} ended with status {done.returncode}")
    return Run(Path(json.loads(done.stdout)["out"]).absolute())


def explore(world: StrPath = "cave", *, settings: Settings = None, **flags: object) -> Run:
    """Explores a simulated world. Keywords are the command's flags, such as `time_limit=30`."""
    return _run("explore", [world], settings, flags)


def replay(log: StrPath, *, settings: Settings = None, **flags: object) -> Run:
    """Runs SLAM on a log. Keywords are the command's flags, such as `out="run"`."""
    return _run("replay", [log], settings, flags)


def localize(prior: StrPath, log: StrPath, *, settings: Settings = None, **flags: object) -> Run:
    """Tracks a log in a frozen map. The summary's `converged` says whether to believe it."""
    return _run("localize", [prior, log], settings, flags)


def merge(*runs: Run | StrPath, settings: Settings = None, **flags: object) -> Run:
    """Joins runs into one map. The summary's `joined` says whether all of them overlap."""
    folders = [each.folder if isinstance(each, Run) else each for each in runs]
    return _run("merge", folders, settings, flags)
