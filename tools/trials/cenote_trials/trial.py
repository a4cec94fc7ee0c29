"""One trial. Ray sends this module to its workers, so it uses only Python's own."""

import contextlib
import csv
import ctypes
import hashlib
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

# Each curve's table in a run's folder, and its column.
CURVES = {"seen": "coverage.csv", "observed_voxels": "entropy.csv", "entropy_bits": "entropy.csv"}
MOST_CURVE_POINTS = 200
PR_SET_PDEATHSIG = 1


@dataclass(frozen=True)
class Trial:
    input: str  # the name of its world, log or program
    variant: str
    seed: int
    command: str  # explore, replay or program
    path: str
    settings: dict[str, str]
    references: dict[str, str]  # the flags of `cenote eval`
    folder: str  # that relative paths start from
    timeout: float | None = None  # s
    arguments: tuple[str, ...] = ()  # of a program

    @property
    def key(self) -> str:
        """It changes with all that can change the result, and with nothing else."""
        paths = [Path(self.folder, each) for each in (self.path, *self.references.values()) if each]
        stamps = [(p.stat().st_size, p.stat().st_mtime_ns) for p in paths if os.path.isfile(p)]
        asked = [self.command, self.path, self.seed, self.settings, self.references, stamps]
        asked += self.arguments
        return hashlib.sha256(json.dumps(asked, sort_keys=True).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Result:
    error: str = ""  # empty if the run came to its end, even if the robot was stuck
    summary: dict[str, Any] = field(default_factory=dict)
    curves: dict[str, list[list[float]]] = field(default_factory=dict)  # times (s), then values


@dataclass(frozen=True)
class Runner:
    program: list[str]  # a worker that lacks it uses the `cenote` on its own path
    kept_runs: str | None = None  # the folder for each run's own
    environment: dict[str, str] = field(default_factory=dict)

    def run(self, trial: Trial, key: str) -> Result:
        with contextlib.ExitStack() as stack:
            root = self.kept_runs or stack.enter_context(tempfile.TemporaryDirectory("-cenote"))
            try:
                return self._result_in(Path(root, key), trial)
            except subprocess.TimeoutExpired:
                return Result(f"it ran past the timeout of {trial.timeout:g} s")
            except (OSError, RuntimeError, ValueError) as error:
                return Result(str(error))

    def _result_in(self, out: Path, trial: Trial) -> Result:
        settings = {"explore.coverage": "true"} if trial.command == "explore" else {}
        flags = [f"--out={out}", f"--seed={trial.seed}"]
        flags += [f"--set={key}={value}" for key, value in (settings | trial.settings).items()]
        summary = self._summary_of([*self._command_of(trial), *flags], trial)
        summary.pop("out", None)
        for flag, path in trial.references.items():
            words = [*self._cenote(), "eval", str(out), f"--{flag}={path}"]
            summary |= self._summary_of(words, trial)
        curves = {
            name: _curve_in(out / table, name)
            for name, table in CURVES.items()
            if (out / table).exists()
        }
        return Result("", summary, curves)

    def _cenote(self) -> list[str]:
        return self.program if shutil.which(self.program[0]) else ["cenote"]

    def _command_of(self, trial: Trial) -> list[str]:
        path = f"./{trial.path}" if trial.path.startswith("-") else trial.path
        if trial.command != "program":
            return [*self._cenote(), trial.command, "--force", *([path] if path else [])]
        return [*([sys.executable] if path.endswith(".py") else []), path, *trial.arguments]

    def _summary_of(self, words: list[str], trial: Trial) -> dict[str, Any]:
        # A program finds this same `cenote` by name, and the `cenote-bench` beside it.
        folders = [os.path.dirname(self._cenote()[0]), os.environ.get("PATH", os.defpath)]
        prctl = ctypes.CDLL(None).prctl
        done = subprocess.run(
            [*words, "--json"],
            cwd=trial.folder if os.path.isdir(trial.folder) else None,
            env=os.environ | self.environment | {"PATH": os.pathsep.join(filter(None, folders))},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=trial.timeout,
            check=False,
            # A run must not outlive a worker that is killed.
            preexec_fn=lambda: prctl(PR_SET_PDEATHSIG, signal.SIGKILL),
        )
        if done.returncode < 0:
            raise RuntimeError(f"it was ended by signal {-done.returncode}")
        if not done.stdout:
            last_lines = done.stderr.decode(errors="replace").strip()[-1000:]
            cause = last_lines.rpartition("error: ")[2]
            raise RuntimeError(cause or f"it ended with status {done.returncode}")
        summary = _object_in(done.stdout)
        if summary.get("stop_reason") == "interrupted":
            raise RuntimeError("it was interrupted")
        return summary


def _object_in(output: bytes) -> dict[str, Any]:
    with contextlib.suppress(ValueError):
        if isinstance(value := json.loads(output), dict):
            return value
    raise RuntimeError(f"it printed no JSON object, but {output[:200].decode(errors='replace')!r}")


def _curve_in(table: Path, column: str) -> list[list[float]]:
    with table.open(newline="") as file:
        rows = list(csv.DictReader(file))
    if not rows or not {"time_s", column} <= rows[0].keys():  # A program's table may be its own.
        return [[], []]
    rows = rows[: -1 : len(rows) // MOST_CURVE_POINTS + 1] + rows[-1:]
    return [[float(row[name]) for row in rows] for name in ("time_s", column)]
